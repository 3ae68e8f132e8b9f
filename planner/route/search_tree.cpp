#include "planner/route/search_tree.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

/// Overrating what is left to go gives up a little of a path's quality for a far smaller tree.
constexpr double greed = 1.4;
constexpr double longest_tree_turn = 22.5 * degree;
/// How often a cell may be halved.
constexpr int finest_level = 5;

}  // namespace

SearchTree::SearchTree(PathCost& cost, double stride, int time, const SearchNode& root, CostToGo to_go,
                       std::optional<double> heading)
    : cost_(cost), stride_(stride), time_(time), to_go_(std::move(to_go)), heading_(heading) {
  add(root, 1);
}

double SearchTree::least_estimate() const {
  return open_.empty() ? std::numeric_limits<double>::infinity() : open_.top().first;
}

double SearchTree::to_go(const Pose& axle) const {
  const double turn = heading_ ? std::abs(wrap_angle(*heading_ - axle.heading)) : 0;
  return std::max(to_go_.at(cost_.footprint_at(axle).pose.position), turn * cost_.task.vehicle.turning_radius());
}

std::uint64_t SearchTree::cell_of(const SearchNode& node, double share) const {
  const int level = share == 1 ? 0 : std::min(static_cast<int>(2 - std::log2(share)), finest_level);
  const double side = std::ldexp(0.7 * stride_, -level);
  const double angle = std::ldexp(0.7 * std::min(longest_tree_turn, stride_ / cost_.style.turning_radius), -level);
  const Pose& root = nodes_.empty() ? node.pose : nodes_.front().pose;
  const Eigen::Vector2d place = root.to_local(node.pose.position) / side;
  std::uint64_t key = 3 * level + node.move.direction() + 1;
  for (const double coordinate : {place.x(), place.y(), wrap_angle(node.pose.heading - root.heading) / angle}) {
    key = key * 1'000'003 + static_cast<std::uint64_t>(std::llround(coordinate));
  }
  return key;
}

void SearchTree::add(const SearchNode& node, double share) {
  const double rest = to_go(node.pose);
  if (std::isinf(rest)) return;
  const auto index = static_cast<int>(nodes_.size());
  const auto [place, is_new] = cheapest_.try_emplace(cell_of(node, share), index);
  if (!is_new) {
    if (nodes_[place->second].cost <= node.cost) return;
    is_replaced_[std::exchange(place->second, index)] = true;
  }
  nodes_.push_back(node);
  is_replaced_.push_back(false);
  open_.emplace(node.cost + greed * rest, index);
}

void SearchTree::try_move(int parent, double gap, const Move& move, std::span<const Edge> edges) {
  const SearchNode from = nodes_[parent];
  const auto [share, closeness] = cost_.sweep(from.pose, gap, move.times(time_), edges);
  if (share < std::ldexp(1.0, -finest_level)) return;
  const Move made = move.times(share);
  const double left = std::max(0.0, square(from.speed) - 2 * cost_.style.firm_braking * std::abs(made.length));
  add({after(from.pose, made.times(time_)), made, parent,
       from.cost + cost_.between(from.move, made) + cost_.of(made) + closeness,
       std::copysign(std::sqrt(left), from.speed)},
      share);
}

int SearchTree::expand() {
  const int index = open_.top().second;
  open_.pop();
  const Vehicle& vehicle = cost_.task.vehicle;
  const double speed = nodes_[index].speed;
  const std::span<const Edge> edges = cost_.edges_near(nodes_[index].pose, stride_);
  const double gap = cost_.gap_at(nodes_[index].pose, edges);
  const double radius = std::max(cost_.style.turning_radius, square(speed) / vehicle.max_lateral_acceleration);
  for (const int direction : {1, -1}) {
    if (speed * direction < 0 || (direction < 0 && vehicle.max_reverse_speed == 0)) continue;
    for (const double lock : {0.0, 0.4, -0.4, 1.0, -1.0}) {
      const double length = direction * std::min(stride_, longest_tree_turn * radius / std::max(std::abs(lock), 1e-9));
      try_move(index, gap, {length, length * lock / radius}, edges);
    }
  }
  if (vehicle.turns_on_the_spot() && speed == 0) {
    for (const double turn : {longest_tree_turn, -longest_tree_turn}) try_move(index, gap, {0, turn}, edges);
  }
  while (!open_.empty() && is_replaced_[open_.top().second]) open_.pop();
  return index;
}

std::vector<Move> SearchTree::moves_from(int index) const {
  std::vector<Move> moves;
  for (int k = index; nodes_[k].parent >= 0; k = nodes_[k].parent) moves.push_back(nodes_[k].move);
  return moves;
}

}  // namespace riskway
