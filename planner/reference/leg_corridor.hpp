#pragma once

#include <span>

#include "planner/model/driving_style.hpp"
#include "planner/reference/corridor.hpp"
#include "planner/route/path.hpp"
#include "planner/route/surroundings.hpp"

namespace riskway {

/// The station at which a leg starts in its corridor.
inline double leg_start(const Vehicle& vehicle) { return vehicle.width; }

/// A place on a leg at which the ego has to be closer to it than its surroundings alone ask.
struct Checkpoint {
  double station = 0;
  double tolerance = 0;  ///< m
};

/// Follows the moves after the first step, which must all go in `direction`. There may be none. Where the gap to the
/// surroundings is small, so are the tolerance and the speed.
Corridor leg_corridor(std::span<const PathStep> steps, int direction, const Task& task, const DrivingStyle& style,
                      const Surroundings& surroundings, std::span<const Checkpoint> checkpoints);

/// Without edges or a tolerance. Its station is 0 at `start`.
Corridor straight_corridor(const Pose& start, double speed);

}  // namespace riskway
