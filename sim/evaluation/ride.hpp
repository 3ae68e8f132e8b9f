#pragma once

#include <limits>
#include <string>

#include "planner/task.hpp"
#include "sim/world/ego_dynamics.hpp"

namespace riskway {

/// How the ego really moved, also between cycles. SI units.
struct Ride {
  double min_clearance = std::numeric_limits<double>::infinity();  ///< infinite if no actor was ever there
  std::string nearest_actor;                                       ///< the one that came that near
  double min_ttc = std::numeric_limits<double>::infinity();
  double impact_speed = 0;  ///< relative to the actor touched
  bool at_fault = false;
  double distance = 0;
  double progress = 0;
  double min_speed = std::numeric_limits<double>::infinity();
  double max_speed = -std::numeric_limits<double>::infinity();
  double final_speed = 0;
  double max_acceleration = 0;
  double max_braking = 0;
  double max_lateral_acceleration = 0;
  double max_yaw_rate = 0;
  double max_jerk = 0;
  std::vector<VehicleState> steps;  ///< at each time step of a goal with windows

  /// Adds the state that the ego has come to in the last `elapsed` seconds.
  void add(const VehicleState& ego, const Sway& sway, double elapsed);

  [[nodiscard]] bool is_comfortable() const;
};

/// The share of the way from `start` to the goal's edge that is done at `position`, along the road if there is one.
double progress_of(const Task& task, const Eigen::Vector2d& start, const Eigen::Vector2d& position);

}  // namespace riskway
