#include "planner/route/hybrid_a_star.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "planner/route/dubins.hpp"
#include "planner/route/search_tree.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

/// Of a destination's tolerances, what a path may use. The rest is left for following it.
constexpr double usable_tolerance = 0.6;

class Search {
 public:
  Search(PathCost& cost, Pose axle, double speed, const Destination& destination)
      : cost_(cost), start_(std::move(axle)), speed_(speed), destination_(destination) {
    if (!destination.heading) return;
    end_ = {rear_axle(cost.task.vehicle, {{destination.position, *destination.heading}}), *destination.heading};
  }

  SearchResult run(const SearchEffort& effort) {
    const auto& [stride, most_expansions, gaps] = effort;
    // Where nothing comes near the direct way, no tree is needed.
    connect({start_, {}, -1, 0, speed_}, -1, end_node(), -1);
    if (best_.is_in_the_open) return {RouteStatus::found, best_path()};

    const Vehicle& vehicle = cost_.task.vehicle;
    const Pose centre = cost_.footprint_at(start_).pose;
    const Eigen::AlignedBox2d bounds = search_bounds();
    forward_.emplace(cost_, stride, 1, SearchNode{start_, {}, -1, 0, speed_},
                     CostToGo(cost_, bounds, destination_.position, usable_tolerance * destination_.radius, gaps),
                     destination_.heading);
    if (end_ && !forward_->is_exhausted() &&
        cost_.surroundings.nearest(cost_.footprint_at(*end_), vehicle.width).gap > 0) {
      backward_.emplace(cost_, stride, -1, SearchNode{*end_}, CostToGo(cost_, bounds, centre.position, 0, gaps),
                        start_.heading);
    }
    for (int expansions = 0; !is_settled(expansions); ++expansions) {
      if (expansions >= most_expansions) return best_or(RouteStatus::search_limit);
      const double before = best_.cost;
      grow(expansions);
      if (std::isinf(before) && std::isfinite(best_.cost)) found_at_ = expansions;
    }
    return best_or(RouteStatus::unreachable);
  }

 private:
  /// From the start through a node of each tree to the end. -1 stands for a root.
  struct Way {
    double cost = std::numeric_limits<double>::infinity();
    int forward = -1;
    Connection connection{};
    int backward = -1;
    bool is_in_the_open = false;
  };

  [[nodiscard]] SearchResult best_or(RouteStatus status) const {
    return std::isfinite(best_.cost) ? SearchResult{RouteStatus::found, best_path()} : SearchResult{status};
  }

  [[nodiscard]] std::optional<SearchNode> end_node() const {
    return end_ ? std::optional(SearchNode{*end_}) : std::nullopt;
  }

  /// Round everything, with room to stop and to turn outside it.
  [[nodiscard]] Eigen::AlignedBox2d search_bounds() const {
    const Eigen::AlignedBox2d box = cost_.surroundings.bounds().extend(start_.position).extend(destination_.position);
    const double room = 2 * (cost_.style.turning_radius + cost_.task.vehicle.length) + cost_.wanted_gap() +
                        square(speed_) / cost_.style.stop_braking;
    return {box.min().array() - room, box.max().array() + room};
  }

  /// Once there is a way, the search goes on for a better one for a while.
  [[nodiscard]] bool is_settled(int expansions) const {
    constexpr int while_longer = 1000;
    const bool may_grow_backward = backward_ && !backward_->is_exhausted();
    if (!forward_ || (forward_->is_exhausted() && (!may_grow_backward || forward_->size() < 2))) return true;
    if (std::isinf(best_.cost)) return false;
    return expansions > 2 * found_at_ + while_longer || forward_->least_estimate() >= best_.cost;
  }

  void grow(int turn) {
    if (!forward_) return;
    SearchTree& forward = *forward_;
    if (!forward.is_exhausted()) {
      last_forward_ = forward.expand();
      const SearchNode node = forward.node(last_forward_);
      if (has_arrived(node) && node.cost < best_.cost) best_ = {node.cost, last_forward_};
      if (is_worth_a_shot(forward, node, turn)) connect(node, last_forward_, end_node(), -1);
    }
    if (!backward_ || backward_->is_exhausted()) return;
    const int index = backward_->expand();
    const SearchNode node = backward_->node(index);
    if (is_worth_a_shot(*backward_, node, turn)) connect(forward.node(0), -1, node, index);
    if (turn % 4 == 0) connect(forward.node(last_forward_), last_forward_, node, index);
  }

  /// A long connection seldom fits, and takes long to check.
  [[nodiscard]] bool is_worth_a_shot(const SearchTree& tree, const SearchNode& node, int turn) const {
    return turn % (1 + static_cast<int>(tree.to_go(node.pose) / (4 * cost_.task.vehicle.turning_room()))) == 0;
  }

  [[nodiscard]] bool has_arrived(const SearchNode& node) const {
    const Pose centre = cost_.footprint_at(node.pose).pose;
    return (centre.position - destination_.position).norm() <= usable_tolerance * destination_.radius &&
           (!destination_.heading || std::abs(wrap_angle(centre.heading - *destination_.heading)) <=
                                         usable_tolerance * destination_.heading_tolerance);
  }

  void list_connections(const SearchNode& from, const std::optional<SearchNode>& to) {
    const Vehicle& vehicle = cost_.task.vehicle;
    const double least = std::max(cost_.style.turning_radius, square(from.speed) / vehicle.max_lateral_acceleration);
    connections_.clear();
    for (const int direction : {1, -1}) {
      if (from.speed * direction < 0 || (direction < 0 && vehicle.max_reverse_speed == 0)) continue;
      for (const double radius : {0.0, least, std::max(2 * least, cost_.easy_radius())}) {
        if (radius == 0 && (!vehicle.turns_on_the_spot() || from.speed != 0)) continue;
        if (to) {
          append_connections(from.pose, to->pose, radius, direction, connections_);
        } else {
          append_connections(from.pose, destination_.position, vehicle.centre_offset(), radius, direction,
                             connections_);
        }
      }
    }
  }

  [[nodiscard]] double cost_of(Move last, const Connection& connection, const Move& next) const {
    double total = 0;
    for (const Move& move : connection) {
      if (move.length == 0 && move.turn == 0) continue;
      total += cost_.between(last, move) + cost_.of(move);
      last = move;
    }
    return total + (next.length == 0 && next.turn == 0 ? 0 : cost_.between(last, next));
  }

  /// Tries the cheapest few connections from a node to a node of the backward tree, or else to the destination.
  void connect(const SearchNode& from, int forward, const std::optional<SearchNode>& to, int backward) {
    constexpr std::size_t tries = 3;
    list_connections(from, to);
    ways_.clear();
    for (const Connection& connection : connections_) {
      const double total = from.cost + (to ? to->cost : 0) + cost_of(from.move, connection, to ? to->move : Move{});
      ways_.push_back({total, forward, connection, backward});
    }
    std::ranges::stable_sort(ways_, {}, &Way::cost);
    for (Way& way : std::span(ways_).first(std::min(tries, ways_.size()))) {
      if (way.cost >= best_.cost) return;
      scratch_ = {{{}, from.pose}};
      double closeness = 0;
      for (const Move& move : way.connection) closeness += std::isfinite(closeness) ? cost_.extend(scratch_, move) : 0;
      way.cost += closeness;
      way.is_in_the_open = closeness == 0;
      if (way.cost < best_.cost) best_ = way;
    }
  }

  [[nodiscard]] Path best_path() const {
    std::vector<Move> moves;
    if (forward_ && best_.forward >= 0) moves = forward_->moves_from(best_.forward);
    std::ranges::reverse(moves);
    moves.insert(moves.end(), best_.connection.begin(), best_.connection.end());
    if (backward_ && best_.backward >= 0)
      std::ranges::copy(backward_->moves_from(best_.backward), std::back_inserter(moves));
    // They are known to fit.
    const Surroundings nothing;
    PathCost unchecked(cost_.task, cost_.style, nothing, cost_.margin());
    Path path{{{}, start_}};
    for (const Move& move : moves) unchecked.extend(path, move);
    return path;
  }

  PathCost& cost_;
  Pose start_;
  double speed_;
  Destination destination_;
  std::optional<Pose> end_;
  std::optional<SearchTree> forward_;
  std::optional<SearchTree> backward_;
  int last_forward_ = 0;
  int found_at_ = 0;
  Way best_;
  std::vector<Connection> connections_;
  std::vector<Way> ways_;
  Path scratch_;
};

}  // namespace

SearchResult hybrid_a_star(PathCost& cost, const Pose& axle, double speed, const Destination& destination,
                           const SearchEffort& effort) {
  return Search(cost, axle, speed, destination).run(effort);
}

}  // namespace riskway
