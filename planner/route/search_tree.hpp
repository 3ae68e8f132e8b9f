#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <unordered_map>
#include <utility>
#include <vector>

#include "planner/route/cost_to_go.hpp"

namespace riskway {

struct SearchNode {
  Pose pose;    ///< of the rear axle
  Move move{};  ///< between it and its parent, as it is driven
  int parent = -1;
  double cost = 0;   ///< between it and the root
  double speed = 0;  ///< the least that is left of the speed at the root; negative in reverse
};

/// The tree of a hybrid A* search. It keeps the cheapest node in each cell of position, heading and direction. A move
/// that is cut short by an obstacle ends in a finer cell, so the resolution rises where room is scarce.
class SearchTree {
 public:
  /// It grows forward in time (1) or backward (-1), toward the target of `to_go` and maybe a heading.
  SearchTree(PathCost& cost, double stride, int time, const SearchNode& root, CostToGo to_go,
             std::optional<double> heading);

  [[nodiscard]] bool is_exhausted() const { return open_.empty(); }
  /// No further node promises a cheaper way than this.
  [[nodiscard]] double least_estimate() const;
  /// Adds the children of the most promising node, and returns its index. The tree must not be exhausted.
  int expand();

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] const SearchNode& node(int index) const { return nodes_[index]; }
  /// Those between a node and the root, the node's own first.
  [[nodiscard]] std::vector<Move> moves_from(int index) const;
  [[nodiscard]] double to_go(const Pose& axle) const;

 private:
  [[nodiscard]] std::uint64_t cell_of(const SearchNode& node, double share) const;
  void try_move(int parent, double gap, const Move& move, std::span<const Edge> edges);
  void add(const SearchNode& node, double share);

  using Entry = std::pair<double, int>;

  PathCost& cost_;
  double stride_;
  int time_;
  CostToGo to_go_;
  std::optional<double> heading_;
  std::vector<SearchNode> nodes_;
  std::vector<bool> is_replaced_;
  std::unordered_map<std::uint64_t, int> cheapest_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
};

}  // namespace riskway
