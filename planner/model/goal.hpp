#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <limits>
#include <memory>
#include <vector>

#include "planner/geometry/area.hpp"
#include "planner/geometry/range.hpp"
#include "planner/model/vehicle.hpp"

namespace riskway {

/// A time, place, speed and heading that must all hold together.
struct GoalWindow {
  Range time;
  std::shared_ptr<const Area> area;  ///< for the ego's centre; none for anywhere
  Range speed;
  Range heading;

  [[nodiscard]] bool holds(double now, const VehicleState& ego) const {
    return Range{time.low - 1e-6, time.high + 1e-6}.holds(now) && speed.holds(ego.speed) &&
           heading.turned_toward(ego.pose.heading).holds(ego.pose.heading) &&
           (!area || area->contains(ego.pose.position));
  }
};

/// Reached when the centre of the ego's footprint is within `radius` of `position`, at a heading and a speed in their
/// ranges, after it has come as near to each of the `via` points in their order.
///
/// If there are windows, it is instead reached when one of them holds at a multiple of `time_step`, and the circle only
/// says about where that is. The planner aims at the first window, and needs a road that leads through it.
struct Goal {
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
  double radius = 1;
  std::vector<GoalWindow> windows{};
  double time_step = 0.1;
  Range heading{};
  double max_speed = std::numeric_limits<double>::infinity();  ///< m/s, in either direction
  std::vector<Eigen::Vector2d> via{};

  /// How many via points are behind an ego that had passed `passed` of them and then moves along a straight line.
  [[nodiscard]] int via_passed_after(int passed, const Eigen::Vector2d& from, const Eigen::Vector2d& to) const;
  /// Of a goal without windows.
  [[nodiscard]] bool is_reached(const VehicleState& ego, int via_passed) const;
};

}  // namespace riskway
