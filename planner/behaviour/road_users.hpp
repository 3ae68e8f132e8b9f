#pragma once

#include <span>
#include <vector>

#include "planner/behaviour/lane_layout.hpp"
#include "planner/objective/expected_harm.hpp"
#include "planner/reference/reference.hpp"

namespace riskway {

/// The steps of a roll-out. They reach well beyond the horizon, so that a pass or a lane change is seen to its end.
struct RolloutTimes {
  static constexpr double step = 0.25;  ///< s
  int steps = 48;

  [[nodiscard]] double duration() const { return steps * step; }
};

/// The box that something fills in the corridor's frame at one step.
struct FrenetBox {
  Range stations;
  Range offsets;
  Range swept;                      ///< the offsets that it will cross in the next seconds
  double speed = 0;                 ///< along the corridor; negative if it comes on
  bool is_along = true;             ///< whether it faces along the corridor, either way
  std::optional<Footprint> body{};  ///< in the world, where it is predicted; a box overstates one that is at an angle
};

/// One likely future of an actor, or something that stands.
struct RoadUser {
  ActorType type = ActorType::object;
  double weight = 1;
  Severity severity{};
  std::vector<FrenetBox> boxes{};  ///< one for each step, for as long as its way is known

  [[nodiscard]] bool is_vehicle() const { return type != ActorType::object && type != ActorType::pedestrian; }
};

/// What the reference has standing in its corridor.
std::vector<RoadUser> standing_users(const Reference& reference, const Vehicle& vehicle, const RolloutTimes& times);

/// Appends those who move, all pedestrians, and those who stand beyond the reference's sight. Each follows its likely
/// predicted manoeuvres, and then goes on at its last speed: a vehicle in its lane, and a pedestrian straight ahead. Of
/// a vehicle that crosses the corridor, nothing is assumed beyond the prediction, as the rules of priority say who
/// waits for whom.
void append_moving_users(const Observation& observation, std::span<const Prediction> predictions, const Task& task,
                         const Reference& reference, const LaneLayout& layout, const ExpectedHarm& harm,
                         const RolloutTimes& times, std::vector<RoadUser>& users);

}  // namespace riskway
