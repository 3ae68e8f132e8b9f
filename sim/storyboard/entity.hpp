#pragma once

#include <functional>
#include <span>

#include "planner/geometry/footprint.hpp"
#include "sim/storyboard/path.hpp"
#include "sim/storyboard/storyboard.hpp"

namespace riskway::storyboard {

/// Anything slower stands (m/s).
inline constexpr double standing_speed = 0.01;

struct Entity;

/// All entities at the start of a step.
struct Scene {
  const opendrive::RoadGraph& roads;
  std::span<const Entity> entities;
  double time = 0;
  double step = 0;  ///< s
};

/// What a running action makes of one step.
struct Progress {
  double value = 0;  ///< the speed at its end, or the offset in the lane
  bool is_done = false;
  std::optional<double> station{};  ///< on the entity's path, if that has times
};

/// An action that holds one of an entity's two domains.
struct RunningAction {
  int element = -1;  ///< none for an action of Init
  std::function<Progress(const Entity&, const Scene&)> step{};

  [[nodiscard]] bool is_running() const { return static_cast<bool>(step); }
};

/// How an entity follows a trajectory.
struct PathFollowing {
  std::shared_ptr<const Path> path;
  int element = -1;
  double station = 0;
  int sense = 1;  ///< -1 if it faces the path's start
  bool is_closed = false;
  bool is_timed = false;
};

/// An entity during a run. Without an action it keeps its speed, its lane and its offset there.
struct Entity {
  const EntityDefinition* definition = nullptr;
  bool is_present = false;
  bool is_deleted = false;
  Pose pose{};       ///< of its reference point
  double speed = 0;  ///< negative in reverse
  Eigen::Vector2d velocity = Eigen::Vector2d::Zero();
  Eigen::Vector2d acceleration = Eigen::Vector2d::Zero();
  opendrive::LanePosition lane{};
  double skew = 0;  ///< rad by which it was put askew to its lane; it straightens out as it moves
  bool is_crossing =
      false;  ///< it was teleported to face across its lane, and goes straight until it gets a lateral action
  opendrive::Route route{};
  double travelled = 0;  ///< m
  bool is_at_end_of_road = false;

  RunningAction longitudinal{};
  RunningAction lateral{};
  std::optional<PathFollowing> following{};

  [[nodiscard]] Footprint footprint() const { return {definition->centre_pose(pose), definition->shape}; }
  [[nodiscard]] bool runs(int element) const;

  /// How far before a dead end a planner is to stop the reference point (m).
  [[nodiscard]] double room_at_dead_end() const { return definition->shape.length() + 3; }

  void put_at(const Place& place, const opendrive::RoadGraph& roads);
  /// The same, for an action. It ends a trajectory.
  void teleport_to(const Place& place, const opendrive::RoadGraph& roads);
  void set_speed(double new_speed);
  /// Puts it at its station of its path.
  void put_on_path(const opendrive::RoadGraph& roads);
  /// Takes over the state that something else has moved it to in the last `step` seconds.
  void observe(const Pose& centre, double new_speed, const opendrive::RoadGraph& roads, double step);

  /// Moves it by `distance` along its path or lane. Returns false if the road ends before that.
  bool travel(double distance, const opendrive::RoadGraph& roads);
  /// Moves it through the scene's step, by its speed or else by the distance that is given.
  void move(const Scene& scene, std::optional<double> distance = {});
};

}  // namespace riskway::storyboard
