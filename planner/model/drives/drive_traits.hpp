#pragma once

#include <string_view>

namespace riskway {

/// What the planner has to know of a drive beyond its kinematics.
struct DriveTraits {
  std::string_view name;
  bool turns_on_the_spot = false;  ///< about its centre; if not, it turns about a rear axle as it rolls
  bool moves_sideways = false;     ///< if so, it has a third control, and its limits bound the lengths of vectors
  std::string_view steering;       ///< what `VehicleState::steering` is
  std::string_view steering_rate;
};

}  // namespace riskway
