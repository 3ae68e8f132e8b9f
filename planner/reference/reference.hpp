#pragma once

#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/reference/schedule.hpp"
#include "planner/reference/speed_profile.hpp"
#include "planner/route/surroundings.hpp"

namespace riskway {

struct Stop {
  double station = 0;  ///< of the rear axle
  double braking = 0;  ///< m/s^2
};

/// The stop at `station`, with the usual braking if that will do from where the ego is.
Stop stop_at(double station, double ego_station, double ego_speed, double usual_braking);

/// How far past a goal to aim a stop, so that the goal is passed at well below `max_speed`.
double overrun_for(double max_speed, double braking);

/// A via point or the goal, which the body's centre has to pass.
struct Target {
  double station = 0;
  double offset = 0;
  bool is_last = true;
};

/// Something ahead in the corridor, behind which the ego must be able to slow down.
struct Lead {
  double station = 0;  ///< of the ego's centre, when it touches it
  Range offsets;       ///< of the ego's centre, at which it does
  double speed = 0;    ///< m/s along the corridor
};

/// What the ego is to follow in one cycle: a lane, a leg of a searched path, or a straight line.
struct Reference {
  /// Of the least gap, what the safety check asks for. The rest is for what the constraints miss between the nodes.
  static constexpr double checked_share = 0.82;

  std::shared_ptr<const Corridor> corridor;  ///< in the direction of travel
  double ego_station = 0;                    ///< of the rear axle
  int direction = 1;                         ///< -1 if it is driven in reverse
  std::optional<Stop> stop{};
  std::optional<Target> target{};
  bool ends_at_speed = false;          ///< whether the run ends as soon as the ego is in the goal
  std::optional<Schedule> schedule{};  ///< for a goal with windows, which then lies at no station
  std::vector<Lead> leads{};           ///< those that stand
  Surroundings surroundings{};
  double least_gap = std::numeric_limits<double>::infinity();  ///< m to those, that every plan keeps
  RouteReport route{};
  std::optional<double> heading{};                              ///< to turn to now, wherever the ego goes
  double look_ahead = std::numeric_limits<double>::infinity();  ///< m in which an offset is to be worked off

  // What the rules of the road ask.
  std::optional<double> stop_line{};    ///< the station that the front must not pass
  std::optional<Range> own_lanes{};     ///< the offsets that the centre has to keep within
  std::optional<double> chosen_lane{};  ///< its offset, where there are several of the ego's direction

  /// The speed to have at a node, if the rear axle is at `place` then. `T` is double or a jet.
  template <class T>
  [[nodiscard]] T wanted_speed(int node, const CorridorPlace<T>& place) const {
    const T speed = schedule ? T{std::max(schedule->speeds[node], 1e-3)} : place.speed;
    return stop ? capped(speed, stopping_speed(stop->station - place.station, stop->braking)) : speed;
  }
};

}  // namespace riskway
