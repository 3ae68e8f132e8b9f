#pragma once

// What the predicted actors are to the ego: things that stay put, parked vehicles, and followers.

#include <span>
#include <vector>

#include "planner/reference/reference.hpp"

namespace riskway {

// What a follower is counted on to do.
inline constexpr double follower_reaction_time = 0.6;  ///< s
inline constexpr double follower_braking = 6;          ///< m/s^2

/// Whether someone behind gains on the ego and shows no sign of braking, by their speeds now and in a second.
inline bool is_pressing_on(double speed, double next_speed, double ego_speed) {
  constexpr double gaining = 0.5;  // m/s
  return next_speed > std::max(speed - standstill, ego_speed + gaining);
}

/// Whether it is a vehicle right behind an ego that goes forward on a road, and faces the same way.
bool is_follower(const Prediction& prediction, const Task& task, const VehicleState& ego);

/// How much of an actor's risk counts. None does for an object that stays within the margin of where it stands, as it
/// is a constraint. So is a vehicle that stands, whose risk fades as the ego slows down, or it could never park beside
/// one.
double risk_share(const Prediction& prediction, const PlannerSettings& settings, const VehicleState& ego,
                  const StandingActors& standing = StandingActors());

/// A follower brakes for the ego, as hard as it has to. So its futures are those of braking after a reaction time, and
/// it is a risk only where that is not enough. One that presses on drives as predicted with the probability
/// `heedless_share`.
///
/// Returns the predictions as they are if there is no follower, and else a changed copy in `changed`.
std::span<const Prediction> with_braking_followers(std::span<const Prediction> predictions, const Task& task,
                                                   const VehicleState& ego, double heedless_share,
                                                   std::vector<Prediction>& changed);

}  // namespace riskway
