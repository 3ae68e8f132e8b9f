#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "planner/model/settings.hpp"

namespace riskway {

enum class BehaviourKind : std::uint8_t {
  keep_velocity,
  follow_lane,
  follow_waypoints,
  idm,
  social_force,
  replay,
  random,
  planner,
  orca
};
/// What the reader and the events need to know about a behaviour.
struct BehaviourTraits {
  std::string_view name;
  bool takes_waypoints = false;
  bool needs_waypoints = false;
  bool takes_lane = false;
  bool can_change_lane = false;   ///< otherwise that action replaces it
  bool can_go_to = false;         ///< likewise
  bool reads_speed_once = false;  ///< so that a change of speed starts it anew
  bool reacts = false;            ///< to others
};

/// Indexed by BehaviourKind.
inline constexpr std::array behaviour_traits{
    BehaviourTraits{.name = "keep_velocity"},
    BehaviourTraits{.name = "follow_lane", .takes_lane = true, .can_change_lane = true},
    BehaviourTraits{.name = "follow_waypoints", .takes_waypoints = true, .needs_waypoints = true, .can_go_to = true},
    BehaviourTraits{.name = "idm",
                    .takes_waypoints = true,
                    .takes_lane = true,
                    .can_change_lane = true,
                    .can_go_to = true,
                    .reacts = true},
    BehaviourTraits{.name = "social_force", .takes_waypoints = true, .can_go_to = true, .reacts = true},
    BehaviourTraits{.name = "replay"},
    BehaviourTraits{.name = "random", .reads_speed_once = true},
    BehaviourTraits{.name = "planner",
                    .takes_waypoints = true,
                    .needs_waypoints = true,
                    .takes_lane = true,
                    .can_change_lane = true,
                    .can_go_to = true,
                    .reads_speed_once = true,
                    .reacts = true},
    BehaviourTraits{.name = "orca", .takes_waypoints = true, .can_go_to = true, .reacts = true},
};

inline const BehaviourTraits& traits_of(BehaviourKind kind) {
  return behaviour_traits.at(static_cast<std::size_t>(kind));
}

inline constexpr auto behaviour_names = [] {
  std::array<std::string_view, behaviour_traits.size()> names;
  std::ranges::transform(behaviour_traits, names.begin(), &BehaviourTraits::name);
  return names;
}();

/// Of Treiber's intelligent driver model.
struct IdmSettings {
  double time_gap = 1.5;   ///< s
  double min_gap = 2;      ///< m
  double braking = 2;      ///< m/s^2; the comfortable one
  double max_braking = 8;  ///< m/s^2
};

/// Of Kesting's lane-changing model. The gains are in m/s^2.
struct MobilSettings {
  double politeness = 0.3;
  double threshold = 0.1;
  double right_bias = 0.2;
  double safe_braking = 3;
};

/// Of optimal reciprocal collision avoidance (van den Berg et al. 2011).
struct OrcaSettings {
  double step = 0.1;               ///< s between decisions
  double horizon = 2;              ///< s
  double wall_horizon = 0.5;       ///< s
  double neighbour_distance = 10;  ///< m
  int neighbours = 10;
  double margin = 0.05;  ///< m on each radius
  double max_speed = 0;  ///< m/s; 0 for the cruise speed, but at least 1
  double ego_share = 1;  ///< of avoiding the ego that it takes on
  double patience = 1;   ///< s for which it is held up before it steps aside
};

/// How an actor decides where to go. Events change it.
struct Behaviour {
  BehaviourKind kind = BehaviourKind::keep_velocity;
  std::string lane;  ///< empty for the one that the actor is in
  std::vector<Eigen::Vector2d> waypoints;
  double acceleration = 2;   ///< m/s^2 at which it takes on its cruise speed
  double cruise_speed = -1;  ///< m/s; negative for the speed that it has
  IdmSettings idm;
  bool changes_lanes = false;
  MobilSettings mobil{};
  double turn_share = 0;  ///< the probability of taking a branch
  Obedience obeys{};
  bool leaves_at_end = false;  ///< of its way through the lanes, instead of going on straight
  bool sees_ego = true;
  OrcaSettings orca{};
};

}  // namespace riskway
