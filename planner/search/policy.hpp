#pragma once

#include <array>
#include <limits>
#include <string>

#include "planner/model/plan.hpp"
#include "planner/reference/room.hpp"

namespace riskway {

/// How to drive for a while. By default it follows the reference.
struct Phase {
  double offset = 0;  ///< m to the left of the reference
  double veer = 0;    ///< rad to the left of the way there
  double pace = 1;    ///< the share of the reference's speed; negative to go back
  double duration = std::numeric_limits<double>::infinity();  ///< s
};

/// A manoeuvre of the ego, as a closed-loop policy: two phases, and then back onto the reference.
struct Policy {
  std::array<Phase, 2> phases{};
  double braking_share = 1;   ///< of the vehicle's limit
  bool follows_walls = true;  ///< whether a veer ends along a wall; if not, it turns first, and may find a niche

  [[nodiscard]] Phase phase_at(double time) const;
  /// Of the reference, at first: 1 left, -1 right, 0 ahead.
  [[nodiscard]] int side() const;
  /// Its first side and pace, in words.
  [[nodiscard]] std::string name() const;
};

/// Drives the policy with a simple controller.
Plan roll_out(const Policy& policy, const Vehicle& vehicle, const Reference& reference, const Room& room,
              const VehicleState& ego, const Horizon& horizon);

}  // namespace riskway
