#pragma once

#include <limits>

#include "planner/model/observation.hpp"
#include "sim/storyboard/position.hpp"

namespace riskway::storyboard {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// Of a parameter or a variable. Truth is 0 or 1.
using Value = std::variant<double, std::string>;

enum class DynamicsShape : std::uint8_t { step, linear, cubic, sinusoidal };
enum class DynamicsDimension : std::uint8_t { time, distance, rate };

struct TransitionDynamics {
  DynamicsShape shape = DynamicsShape::step;
  DynamicsDimension dimension = DynamicsDimension::time;
  double value = 0;              ///< a rate is the peak
  bool keeps_to_limits = false;  ///< of the entity's performance
};

struct DynamicLimits {
  double speed = unlimited;
  double acceleration = unlimited;
  double deceleration = unlimited;
  double acceleration_rate = unlimited;
  double deceleration_rate = unlimited;
};

/// `offset` more than `factor` times the speed of `entity`, if there is one.
struct TargetSpeed {
  double offset = 0;
  int entity = -1;
  double factor = 1;
};

enum class CoordinateSystem : std::uint8_t { entity, lane, road, trajectory, world };

struct TeleportAction {
  Position position;
};

struct SpeedAction {
  TransitionDynamics dynamics;
  TargetSpeed target;
  bool is_continuous = false;
  double least_time = 0;      ///< s for which it runs, also once the speed is reached
  double least_distance = 0;  ///< m, likewise
};

struct SpeedProfileAction {
  struct Entry {
    std::optional<double> duration;  ///< since the entry before; by default as short as the limits allow
    double speed = 0;
  };
  std::vector<Entry> entries;
  int entity = -1;                      ///< to whose speed they are relative
  std::optional<DynamicLimits> limits;  ///< by default the entity's
  bool keeps_to_limits = false;
};

/// Keeps or takes on a distance to another entity, along the way or across it.
struct DistanceAction {
  bool is_lateral = false;
  int entity = 0;
  double distance = 0;
  double time_gap = 0;
  int side = 0;  ///< 1 ahead of it or to its left, -1 behind it or to its right, or 0 for where the actor is
  bool is_freespace = false;
  bool is_continuous = false;
  CoordinateSystem system = CoordinateSystem::entity;
  std::optional<DynamicLimits> limits{};  ///< without them it is rigid
};

struct SynchronizeAction {
  int master = 0;
  Position master_target;
  Position target;
  double master_tolerance = 0;
  double tolerance = 0;
  std::optional<TargetSpeed> final_speed{};
  // For how far or how long before the target it has that speed.
  double steady_distance = 0;
  double steady_time = 0;
};

struct LaneChangeAction {
  TransitionDynamics dynamics;
  int lane = 0;  ///< an id, or how many lanes to the left of `entity`
  int entity = -1;
  double offset = 0;
};

struct LaneOffsetAction {
  DynamicsShape shape = DynamicsShape::step;
  double max_acceleration = unlimited;
  double offset = 0;  ///< from the lane's centre, or from `entity`
  int entity = -1;
  bool is_continuous = false;
  bool is_as_it_faces = false;  ///< whether the offset is to its own left, and not to the road's
};

struct RouteAction {
  std::shared_ptr<const Waypoints> waypoints;
  bool starts_at_entity = false;
};

struct TrajectoryAction {
  struct Timing {
    bool is_absolute = false;
    double scale = 1;
    double offset = 0;
    bool is_smooth = false;  ///< whether the speed is continuous, rather than constant between two times
  };
  std::shared_ptr<const Trajectory> trajectory;
  std::optional<Timing> timing{};
  double start = 0;  ///< m along it
};

/// Activates or deactivates each domain that it names.
struct ControllerAction {
  std::optional<bool> longitudinal;
  std::optional<bool> lateral;
};

/// Deletes the entity, or adds it at a position.
struct EntityAction {
  int entity = 0;
  std::optional<Position> position{};
};

struct VariableAction {
  enum class Operation : std::uint8_t { set, add, multiply };
  int variable = 0;
  Operation operation = Operation::set;
  Value value;
};

struct SignalAction {
  std::string signal;
  std::string state;
  SignalColour colour = SignalColour::off;
};

/// Makes a signal controller jump to a phase.
struct PhaseAction {
  int controller = 0;
  int phase = 0;
};

/// One that moves nothing, such as a change of the weather.
struct NoAction {};

struct Action {
  std::variant<NoAction, TeleportAction, SpeedAction, SpeedProfileAction, DistanceAction, SynchronizeAction,
               LaneChangeAction, LaneOffsetAction, RouteAction, TrajectoryAction, ControllerAction, EntityAction,
               VariableAction, SignalAction, PhaseAction>
      what;
  std::string origin{};

  template <class... Kinds>
  [[nodiscard]] bool is() const {
    return (std::holds_alternative<Kinds>(what) || ...);
  }
  /// Whether it needs no actor.
  [[nodiscard]] bool is_global() const {
    return is<NoAction, EntityAction, VariableAction, SignalAction, PhaseAction>();
  }
  [[nodiscard]] bool sets_speed() const {
    const auto* follow = std::get_if<TrajectoryAction>(&what);
    return is<SpeedAction, SpeedProfileAction>() || (follow != nullptr && follow->timing);
  }
  /// Whether it steers its actor by what another entity does.
  [[nodiscard]] bool is_feedback() const { return is<DistanceAction, SynchronizeAction>(); }
};

}  // namespace riskway::storyboard
