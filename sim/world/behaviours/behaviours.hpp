#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>

#include "planner/map/lane_network.hpp"
#include "planner/model/settings.hpp"
#include "planner/model/task.hpp"
#include "sim/scenario/actor.hpp"
#include "sim/scenario/behaviour.hpp"
#include "sim/scenario/settings.hpp"
#include "sim/world/behaviours/world_state.hpp"

namespace riskway {

/// What behaviours know of a scenario. It does not change during a run.
struct Environment {
  std::int64_t seed = 1;
  std::shared_ptr<const Map> map;
  std::optional<Route> route;  ///< the ego's
  TrafficSettings traffic;
  OccupancySources occupancy;
  FixedObstacles fixed{};
};

/// What an actor knows when it takes up a behaviour. Only the environment outlives the call.
struct StartContext {
  const Environment& environment;
  const ObservedActor& self;
  const Behaviour& behaviour;
  double time = 0;
  double joining_time = 0;  ///< s in which to get onto a lane beside it
};

/// What an actor knows when it decides on its next step.
struct StepContext {
  double time = 0;
  double step = 0;  ///< s
  const ObservedActor& self;
  const Behaviour& behaviour;
  const WorldState& world_state;  ///< itself too, and the ego if it sees that

  /// The speed after the step, on the way to `wanted`.
  [[nodiscard]] double speed_toward(double wanted) const {
    return std::clamp(wanted, self.speed - behaviour.acceleration * step, self.speed + behaviour.acceleration * step);
  }
};

/// Where an actor is after a step.
struct ActorState {
  Pose pose;
  double speed = 0;
  Intent intent{};
  bool has_left = false;               ///< for good
  std::optional<double> side_speed{};  ///< m/s; without it, that of the move across the mean heading
  Indicator indicator = Indicator::none;
};

/// Moves one actor, step after step. It keeps its own state.
using Controller = std::function<ActorState(const StepContext&)>;

Controller start_keeping_velocity(const StartContext& start);
Controller start_path_follower(const StartContext& start);
Controller start_idm(const StartContext& start);
Controller start_social_force(const StartContext& start);
Controller start_random_motion(const StartContext& start);
Controller start_planner_driver(const StartContext& start);
Controller start_orca(const StartContext& start);

/// Indexed by BehaviourKind. A replayed actor follows its track, and never asks its controller.
inline constexpr std::array controller_factories{
    start_keeping_velocity, start_path_follower, start_path_follower,  start_idm, start_social_force,
    start_keeping_velocity, start_random_motion, start_planner_driver, start_orca};
static_assert(controller_factories.size() == behaviour_names.size());

}  // namespace riskway
