#include "sim/world/behaviours/detour.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <limits>
#include <queue>
#include <unordered_map>

#include "planner/geometry/outline.hpp"

namespace riskway {
namespace {

/// A* on a lattice of a third of the radius. Far from walls it strides over 2, 4, 8... points at once, so its work
/// grows with the length of the walls that it meets, and not with the area.
class DetourSearch {
 public:
  DetourSearch(const WalkersWalls& walls, const Eigen::Vector2d& from, const Eigen::Vector2d& to)
      : walls_(walls), from_(from), to_(to), cell_(walls.radius() / 3), bounds_(walls.fixed().outline().bounds()) {
    bounds_.extend(from).extend(to);
  }

  std::vector<Eigen::Vector2d> run() {
    constexpr std::size_t most_nodes = 500'000;
    const int start = node_at({0, 0}, 1);
    nodes_[start].cost = 0;
    open_.emplace(0, start);
    while (!open_.empty() && nodes_.size() < most_nodes) {
      const int index = open_.top().second;
      open_.pop();
      if (std::exchange(nodes_[index].is_done, true)) continue;
      if (is_last(nodes_[index])) return way_to(index);
      expand(index);
    }
    return {};
  }

 private:
  struct Node {
    Eigen::Array2i place;
    double gap = 0;
    double cost = std::numeric_limits<double>::infinity();
    int parent = -1;
    bool is_done = false;
  };

  [[nodiscard]] Eigen::Vector2d point_at(const Eigen::Array2i& place) const {
    return from_ + cell_ * place.cast<double>().matrix();
  }

  int node_at(const Eigen::Array2i& place, double most_gap) {
    const auto [entry, is_new] =
        indices_.try_emplace(std::int64_t{place.x()} * (std::int64_t{1} << 32U) + place.y(), nodes_.size());
    if (is_new) nodes_.push_back({place, walls_.gap_at(point_at(place), most_gap)});
    return entry->second;
  }

  [[nodiscard]] bool is_last(const Node& node) const {
    const Eigen::Vector2d point = point_at(node.place);
    return (to_ - point).norm() <= std::max(node.gap, 3 * cell_) &&
           walls_.is_clear(point, to_, std::min(node.gap, 0.0));
  }

  void expand(int index) {
    constexpr double longest_stride = 1024;  // which keeps the places of all nodes within an int
    const Node node = nodes_[index];
    const Eigen::Vector2d point = point_at(node.place);
    if (bounds_.exteriorDistance(point) > 4 * (walls_.radius() + detour_gap)) return;
    const auto stride = static_cast<int>(
        std::bit_floor(static_cast<unsigned>(std::clamp(node.gap / (1.5 * cell_), 1.0, longest_stride))));
    const Eigen::Array2i middle = (node.place.cast<double>() / stride).round().cast<int>();
    for (int k = 0; k < 9; ++k) {
      const Eigen::Array2i place = stride * (middle + Eigen::Array2i(k % 3 - 1, k / 3 - 1));
      const double length = (point_at(place) - point).norm();
      const int next_index = node_at(place, node.gap + length);
      Node& next = nodes_[next_index];
      // One who starts against a wall may move away from it.
      const double least_gap = std::min(node.gap, 0.0);
      const double cost = node.cost + length * (1 + 2 * std::max(0.0, 1 - next.gap / detour_gap));
      if (next.is_done || next.gap < least_gap || cost >= next.cost) continue;
      if (node.gap + next.gap < length && !walls_.is_clear(point, point_at(place), least_gap)) continue;
      next.cost = cost;
      next.parent = index;
      open_.emplace(cost + (to_ - point_at(place)).norm(), next_index);
    }
  }

  [[nodiscard]] std::vector<Eigen::Vector2d> way_to(int index) const {
    std::vector<Eigen::Vector2d> way{to_};
    for (; index >= 0; index = nodes_[index].parent) way.push_back(point_at(nodes_[index].place));
    std::ranges::reverse(way);
    return way;
  }

  const WalkersWalls& walls_;
  Eigen::Vector2d from_;
  Eigen::Vector2d to_;
  double cell_;
  Eigen::AlignedBox2d bounds_;
  std::vector<Node> nodes_;
  std::unordered_map<std::int64_t, int> indices_;
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> open_;
};

}  // namespace

std::vector<Eigen::Vector2d> find_detour(const WalkersWalls& walls, const Eigen::Vector2d& from,
                                         const Eigen::Vector2d& to) {
  if (walls.fixed().touched_by({{to, 0}, Shape::circle(0.99 * walls.radius())})) return {};
  return DetourSearch(walls, from, to).run();
}

}  // namespace riskway
