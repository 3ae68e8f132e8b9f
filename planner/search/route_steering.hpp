#pragma once

#include "planner/reference/router.hpp"

namespace riskway {

/// Steers along the route, whoever is in the way.
class RouteSteering {
 public:
  RouteSteering(const Task& task, const PlannerSettings& settings);

  /// The plan's accelerations, in steps of at most a period, as far as the horizon. Call it in order of time.
  Plan steered(const Plan& plan, const Observation& observation);

 private:
  Vehicle vehicle_;
  double period_;
  double horizon_;  // s
  Router router_;
};

}  // namespace riskway
