#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace riskway {

enum class BehaviourKind : std::uint8_t {
  keep_velocity,
  follow_lane,
  follow_waypoints,
  idm,
  social_force,
  replay,
  random,
  planner
};
inline constexpr std::array<std::string_view, 8> behaviour_names{
    "keep_velocity", "follow_lane", "follow_waypoints", "idm", "social_force", "replay", "random", "planner"};

/// Of Treiber's intelligent driver model.
struct IdmSettings {
  double time_gap = 1.5;   ///< s
  double min_gap = 2;      ///< m
  double braking = 2;      ///< m/s^2; the comfortable one
  double max_braking = 8;  ///< m/s^2
};

/// How an actor decides where to go. Events change it.
struct Behaviour {
  BehaviourKind kind = BehaviourKind::keep_velocity;
  std::string lane;  ///< empty for the one that the actor is in
  std::vector<Eigen::Vector2d> waypoints;
  double acceleration = 2;   ///< m/s^2 at which it takes on its cruise speed
  double cruise_speed = -1;  ///< m/s; negative for the speed that it has
  IdmSettings idm;
};

}  // namespace riskway
