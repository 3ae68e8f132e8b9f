#pragma once

#include <string>
#include <vector>

#include "planner/observation.hpp"
#include "planner/vehicle.hpp"

namespace riskway {

/// A motion from now on: `controls[k]` is held for `step` seconds and leads from `states[k]` to `states[k + 1]`.
struct Plan {
  double step = 0;
  std::vector<VehicleState> states;
  std::vector<Control> controls;

  /// The mean control between two times. Past the plan's end, speed and steering are held.
  [[nodiscard]] Control mean_control(double from, double to) const;
};

/// The plan that holds `policy(node, state)` from each node to the next, as far as the vehicle's limits allow.
template <class Policy>
Plan roll_out(const Vehicle& vehicle, const VehicleState& start, const Horizon& horizon, const Policy& policy) {
  Plan plan{horizon.step(), {start}, {}};
  plan.states.reserve(horizon.nodes());
  plan.controls.reserve(horizon.intervals);
  for (int node = 0; node < horizon.intervals; ++node) {
    const VehicleState state = plan.states.back();
    plan.controls.push_back(feasible_control(vehicle, state, policy(node, state), plan.step));
    plan.states.push_back(advance(vehicle, state, plan.controls.back(), plan.step));
  }
  return plan;
}

struct NamedCost {
  std::string name;
  double value = 0;
};

/// One attempt at a plan, kept so that a decision can be explained.
struct Candidate {
  std::string guess;  ///< where the solver started
  std::string solver;
  std::string status;  ///< why the solver stopped
  int iterations = 0;
  std::vector<NamedCost> costs;
  std::string objection;  ///< why it may not be driven; empty if it may
  Plan plan;

  [[nodiscard]] double cost() const;
};

/// A planner's answer for one cycle.
struct Decision {
  Plan plan;
  std::string fallback_reason;  ///< empty unless no candidate held and the plan is a last resort
  std::vector<Candidate> candidates;
  int chosen = -1;  ///< index of the candidate that became the plan, if one did
  double risk = 0;  ///< the encounters expected in the plan's first second, if the planner knows them
  double solver_seconds = 0;
};

}  // namespace riskway
