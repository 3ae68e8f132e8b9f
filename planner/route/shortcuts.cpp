#include "planner/route/shortcuts.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

/// The steps of a cubic Hermite curve after `from`; none if it bends more tightly than `radius`.
Path curve_between(const Pose& from, const Pose& to, int direction, double spacing, double radius) {
  const Eigen::Vector2d chord = to.position - from.position;
  // With tangents this long, the curve between two poses on a circle is all but that circle.
  const double reach = direction * chord.norm() / std::pow(std::cos(wrap_angle(to.heading - from.heading) / 4), 2);
  const Eigen::Vector2d start = reach * unit_vector(from.heading);
  const Eigen::Vector2d end = reach * unit_vector(to.heading);
  const Eigen::Vector2d second = 3 * chord - 2 * start - end;
  const Eigen::Vector2d third = start + end - 2 * chord;
  const int steps = std::max(4, static_cast<int>(std::ceil(std::abs(reach) / spacing)));
  Path curve;
  for (int k = 1; k <= steps; ++k) {
    const double t = static_cast<double>(k) / steps;
    const Pose last = curve.empty() ? from : curve.back().pose;
    const Eigen::Vector2d position = from.position + t * (start + t * (second + t * third));
    const Eigen::Vector2d facing = direction * (start + t * (2 * second + 3 * t * third));
    const Move move{direction * (position - last.position).norm(),
                    wrap_angle(std::atan2(facing.y(), facing.x()) - last.heading)};
    if (std::abs(move.turn) * radius >= std::abs(move.length)) return {};
    curve.push_back({move, {position, last.heading + move.turn}});
  }
  return curve;
}

/// Of the steps and of joining them to their neighbours, wherever they are.
double cost_of_moves(const PathCost& cost, Move last, std::span<const PathStep> steps, const PathStep* next) {
  double total = 0;
  for (const PathStep& step : steps) {
    total += cost.between(last, step.move) + cost.of(step.move);
    last = step.move;
  }
  return total + (next != nullptr ? cost.between(last, next->move) : 0);
}

/// It stops once that is over `limit`, and is infinite if the body does not fit.
double cost_of_closeness(PathCost& cost, Pose from, std::span<const PathStep> steps, double limit) {
  double total = 0;
  for (const PathStep& step : steps) {
    const PathCost::Sweep swept = cost.sweep(from, step.move, cost.edges_near(from, std::abs(step.move.length)));
    if (swept.share < 1) return std::numeric_limits<double>::infinity();
    total += swept.cost;
    if (total > limit) break;
    from = step.pose;
  }
  return total;
}

/// The steps' own costs of closeness. One that only just fits may seem not to, when it is swept in other strides.
std::vector<double> closeness_along(PathCost& cost, Pose from, std::span<const PathStep> steps) {
  std::vector<double> costs;
  for (const PathStep& step : steps) {
    const double most = cost.of_closeness(cost.margin()) * cost.of(step.move);
    costs.push_back(std::min(most, cost_of_closeness(cost, from, std::span(&step, 1), most)));
    from = step.pose;
  }
  return costs;
}

/// Tries to replace the steps after `first`, up to `last`. `closeness` has an entry for each step.
void try_shortcut(PathCost& cost, Path& path, std::vector<double>& closeness, std::size_t first, std::size_t last) {
  const std::span<const PathStep> old = std::span(path).subspan(first + 1, last - first);
  const auto moving = std::ranges::find_if(old, [](const PathStep& step) { return step.move.length != 0; });
  if (moving == old.end()) return;
  const auto [arrival, from] = path[first];
  const Path curve =
      curve_between(from, path[last].pose, moving->move.direction(), cost.spacing(), cost.style.turning_radius);
  if (curve.empty()) return;
  const PathStep* next = last + 1 < path.size() ? &path[last + 1] : nullptr;
  double saving =
      cost_of_moves(cost, arrival, old, next) - cost_of_moves(cost, arrival, curve, next) - 1e-3 * cost.spacing();
  for (std::size_t k = first + 1; k <= last; ++k) saving += closeness[k];
  if (saving <= 0 || cost_of_closeness(cost, from, curve, saving) >= saving) return;

  const auto replace = [&](auto& all, const auto& part) {
    all.insert(all.erase(all.begin() + first + 1, all.begin() + last + 1), part.begin(), part.end());
  };
  replace(closeness, closeness_along(cost, from, curve));
  replace(path, curve);
}

}  // namespace

void take_shortcuts(PathCost& cost, Path& path) {
  constexpr int passes = 2;
  constexpr std::size_t shortest = 4;  // steps
  const auto longest =
      static_cast<std::size_t>(4 * (cost.easy_radius() + 4 * cost.task.vehicle.length) / cost.spacing());
  std::vector<double> closeness = closeness_along(cost, path.front().pose, path);
  for (int pass = 0; pass < passes; ++pass) {
    for (std::size_t span = std::min(longest, path.size()); span >= shortest; span = span * 2 / 3) {
      for (std::size_t first = 0; first + shortest < path.size(); first += span / 4) {
        try_shortcut(cost, path, closeness, first, std::min(first + span, path.size() - 1));
      }
    }
  }
}

}  // namespace riskway
