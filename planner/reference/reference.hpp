#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/reference/goal_place.hpp"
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

/// Something that stands in the corridor, by the places of the ego's centre at which the body touches it.
struct Lead {
  Range stations;
  Range offsets;
};

/// A line that a rule does not let the ego's front pass for now.
struct RuleHold {
  double line = 0;  ///< its station
  Stop stop;
  bool is_for_route_lane = false;  ///< as at a merge; otherwise it binds in all lanes
  bool may_wait_earlier = false;   ///< as at a light; at a junction the ego has to see the traffic
};

/// The manoeuvre that has been chosen along lanes, for the optimal control problem to refine.
struct Guide {
  struct Point {
    double station = 0;  ///< of the rear axle
    double offset = 0;
    double slope = 0;
  };
  std::vector<double> speeds{};     ///< one for each node
  std::vector<Point> line{};        ///< in the order of the stations
  std::optional<double> arrival{};  ///< s from now, in the goal's window

  /// It goes on level past its ends.
  [[nodiscard]] Point line_at(double station) const;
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
  bool ends_at_speed = false;         ///< whether the run ends as soon as the ego is in the goal
  std::optional<GoalPlace> window{};  ///< for a goal with windows, which then lies at no station
  double time = 0;                    ///< s since the run began
  std::vector<Lead> leads{};
  double sight = 0;  ///< m ahead, that has been scanned for those
  std::optional<Guide> guide{};
  Surroundings surroundings{};
  double least_gap = std::numeric_limits<double>::infinity();  ///< m to those, that every plan keeps
  RouteReport route{};
  std::optional<double> heading{};                              ///< to turn to now, wherever the ego goes
  double look_ahead = std::numeric_limits<double>::infinity();  ///< m in which an offset is to be worked off

  // What the rules of the road ask.
  std::optional<RuleHold> hold{};
  Indicator indicator = Indicator::none;
  std::vector<Range> keep_clear{};  ///< the stations of crosswalks, on which the ego should not stand
  std::vector<Range> no_passing{};  ///< those round junctions, lines and crosswalks

  /// Where the guide is at a station, or else the corridor's own path.
  [[nodiscard]] Guide::Point line_at(double station) const {
    return guide ? guide->line_at(station) : Guide::Point{station};
  }

  /// The speed to have at a node, if the rear axle is at `place` then. `T` is double or a jet.
  template <class T>
  [[nodiscard]] T wanted_speed(int node, const CorridorPlace<T>& place) const {
    const T speed = guide ? T{std::max(guide->speeds[node], 1e-3)} : place.speed;
    const auto first = hold && (!stop || hold->stop.station < stop->station) ? hold->stop : stop;
    return first ? capped(speed, stopping_speed(first->station - place.station, first->braking)) : speed;
  }
};

}  // namespace riskway
