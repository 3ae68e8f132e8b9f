#pragma once

// An observation as a vector of a fixed size, for a learned policy. It is in the ego's frame: x ahead and y to the
// left.

#include <optional>
#include <span>
#include <vector>

#include "planner/geometry/polyline.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"

namespace riskway {

/// Keeps the ego's place along its route. On a road that is its lane, and elsewhere it goes round what is fixed.
class FeatureSource {
 public:
  static constexpr int ego_size = 5;
  static constexpr int route_size = 9;
  static constexpr int route_points = 5;
  static constexpr int wall_rays = 16;
  static constexpr int actor_size = 9;
  static constexpr int most_actors = 1000;
  static constexpr float largest = 1000;  ///< no value is further from 0

  static constexpr int size_with(int actors) {
    return ego_size + route_size + 2 * route_points + wall_rays + actors * actor_size;
  }

  /// Fills in the values that docs/python.md lists, for as many actors as there is room. Returns the metres that the
  /// ego has gained along the route since the last call.
  double fill(const Task& task, const PlannerSettings& settings, double duration, const Observation& seen,
              std::span<float> values);

 private:
  void find_route(const Task& task, const PlannerSettings& settings, Observation alone);
  [[nodiscard]] double to_stop_light(const Observation& observation) const;

  std::optional<Polyline> route_;
  Goal goal_;  // that the route was found for
  int via_passed_ = 0;
  double station_ = 0;
  double goal_station_ = 0;
  std::vector<std::pair<double, int>> stop_lines_;  // on the route, with their stations
};

}  // namespace riskway
