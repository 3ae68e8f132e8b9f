#pragma once

#include <Eigen/Core>
#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "planner/model/observation.hpp"
#include "sim/scenario/behaviour.hpp"

namespace riskway {

/// Indexed by ActorType.
inline constexpr std::array<std::string_view, 7> actor_type_names{"car",    "truck", "bicycle",   "pedestrian",
                                                                  "object", "bus",   "motorcycle"};
inline std::string_view name_of(ActorType type) { return actor_type_names.at(static_cast<std::size_t>(type)); }

/// The ego's id in logs. No actor may have it.
inline constexpr std::string_view ego_id = "ego";

/// Whether the id has the form that a flow or a crowd gives its members: `GROUP-1`, `GROUP-2` and so on.
bool is_member_of(const std::string& group, std::string_view id);

struct ConstantVelocity {
  Pose start;
  double speed = 0;  ///< m/s along the heading
};

struct TrackPoint {
  double time = 0;  ///< s since the run began; negative before
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
  std::optional<double> heading = {};  ///< without it, the heading is that of the motion
  std::optional<double> speed = {};    ///< without it, the speed is taken from the positions already passed
  std::optional<Shape> shape = {};     ///< from this point to the next, if it is not the actor's own
  bool is_jump = false;                ///< if so, the actor stays at the point before until this one's time
};

/// At least one point, at increasing times, joined by straight lines. The actor exists from the first to the last.
using Track = std::vector<TrackPoint>;

struct Occupancy;

/// A user's file that stands in for an actor's motion model, and where its grid lies if it does not say so itself.
struct OccupancySource {
  std::string file;
  Eigen::Vector2d cell = Eigen::Vector2d::Zero();  ///< m; 0 leaves it to the file
  Eigen::Vector2d origin = Eigen::Vector2d::Zero();
  double time_step = 0;
  std::shared_ptr<const Occupancy> slices;
};

/// By the id of the actor that each predicts.
using OccupancySources = std::map<std::string, OccupancySource>;

/// Another road user: how it starts, or its whole track.
struct Actor {
  std::string id;
  ActorType type = ActorType::car;
  Shape shape;
  std::variant<ConstantVelocity, Track> motion;
  std::optional<OccupancySource> occupancy = {};
  Behaviour behaviour = {};
  bool present = true;       ///< at the start
  bool is_scripted = false;  ///< by a storyboard, until an event gives it something else to do
  double mass = 0;           ///< kg; 0 for the usual one of its type and size
  bool is_reactive = false;  ///< whether it brakes along its track for the ego
};

/// The footprint of a type, with the sizes that are given. A pedestrian is a circle unless two sizes differ.
Shape actor_shape(ActorType type, std::optional<double> length, std::optional<double> width);

/// The actor at `time`, if it exists then, as its track or its first velocity has it. A track's speed and heading come
/// only from positions already passed.
std::optional<ObservedActor> actor_at(const Actor& actor, double time);

/// Gives each point the heading from a point that trails `lag` metres behind it, as a rear wheel does, so that jitter
/// smaller than that does not turn it. Before the first such move, it has that move's heading.
void head_along_moves(Track& track, double lag = 0);

/// The highest speed that any point of the actor ever has, by its track or its first velocity.
double top_speed(const Actor& actor);

}  // namespace riskway
