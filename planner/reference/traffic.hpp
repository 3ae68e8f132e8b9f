#pragma once

// What the predicted actors are to the ego: things that stay put, parked vehicles, and followers.

#include <span>
#include <vector>

#include "planner/reference/reference.hpp"

namespace riskway {

// What a follower is counted on to do.
inline constexpr double follower_reaction_time = 0.6;  ///< s
inline constexpr double follower_braking = 6;          ///< m/s^2

/// From 0 to 1: how overdue the braking of someone behind is, by their speeds now and in a second. While they could
/// still brake with ease, that they do not is no sign.
inline double overdue_share(double speed, double next_speed, double ego_speed, double gap) {
  constexpr double gaining = 0.5;  // m/s
  constexpr Range easy{0.5, 1.5};  // m/s^2
  if (next_speed <= std::max(speed - standstill, ego_speed + gaining)) return 0;
  const double needed =
      square(speed - ego_speed) / (2 * std::max(gap - follower_reaction_time * (speed - ego_speed), 0.1));
  return std::clamp((needed - easy.low) / easy.length(), 0.0, 1.0);
}

/// Whether it is a vehicle right behind an ego that goes forward on a road, and faces the same way.
bool is_follower(const Prediction& prediction, const Task& task, const VehicleState& ego);

/// Whether it becomes one in that future, by turning into the ego's street. It will see the ego in time.
bool turns_in_behind(const Prediction& prediction, const IntensityMap& map, const Task& task, const VehicleState& ego);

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
