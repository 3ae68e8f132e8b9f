#pragma once

// How the planners that drive a scene judge their candidates, and what they do when none passes the safety check.

#include <span>
#include <string>

#include "planner/ocp/driving_scene.hpp"

namespace riskway {

/// Whether a later candidate is cheaper by enough to replace an earlier one. Rounding must not turn left into right.
double clearly_cheaper_than(double earlier_cost);
inline bool is_clearly_cheaper(double later_cost, double earlier_cost) {
  return later_cost < clearly_cheaper_than(earlier_cost);
}

/// Adds the candidate, and chooses it if nothing objects to it and it is clearly cheaper than the one chosen so far.
void add_candidate(Candidate candidate, Decision& decision);

/// Brakes, gently if that passes the safety check. Off the lanes, and when braking fails it too, as with a pursuer, the
/// least costly of braking and the solved candidates is driven, but none that comes too close to what stands, and
/// on a lane none that hits harder than braking does.
/// `last_plan` is continued to now, or null.
void fall_back(const DrivingScene& scene, std::span<const Prediction> predictions, const Plan* last_plan,
               Decision& decision);

}  // namespace riskway
