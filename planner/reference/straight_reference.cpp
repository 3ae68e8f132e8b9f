#include "planner/reference/straight_reference.hpp"

#include <cmath>

#include "planner/reference/leg_corridor.hpp"

namespace riskway {
namespace {

bool can_turn_to_goal(const Task& task, const DrivingStyle& style, const VehicleState& ego,
                      const Surroundings& surroundings) {
  const double room = task.vehicle.turning_room();
  const Eigen::Vector2d goal = ego.pose.to_local(task.goal.position);
  const Eigen::Vector2d turn_centre(-task.vehicle.centre_offset(), std::copysign(room, goal.y()));
  const bool is_inside_turn =
      !task.vehicle.turns_on_the_spot() && (goal - turn_centre).norm() < room - task.goal.radius;
  // At speed, the ego gets clear of such a goal by itself.
  if (is_inside_turn && std::abs(ego.speed) < style.walking_pace) return false;
  const double needed = 2 * (room + square(ego.speed) / style.lateral_acceleration);
  return surroundings.nearest({ego.pose, task.vehicle.footprint()}, needed).gap >= needed;
}

/// The goal's heading, or without one its own, if the ego is in the goal and has the room to turn to that on the spot.
std::optional<double> last_turn(const Task& task, const DrivingStyle& style, const VehicleState& ego,
                                const Surroundings& surroundings) {
  const Goal& goal = task.goal;
  const Eigen::Vector2d rest = ego.pose.position + ego.velocity() * (ego.ground_speed() / (2 * style.stop_braking));
  const double farthest = std::max((rest - goal.position).norm(), (ego.pose.position - goal.position).norm());
  if (!task.vehicle.turns_on_the_spot() || farthest > 0.9 * goal.radius) return std::nullopt;
  if (std::isinf(goal.heading.high)) return ego.pose.heading;
  const double turn = wrap_angle((goal.heading.low + goal.heading.high) / 2 - ego.pose.heading);
  const int steps = 1 + static_cast<int>(std::abs(turn) / (3 * degree));
  for (int k = 1; k <= steps; ++k) {
    const Footprint body{{rest, ego.pose.heading + turn * k / steps}, task.vehicle.footprint()};
    if (surroundings.nearest(body, style.least_gap).gap < style.least_gap) return std::nullopt;
  }
  return ego.pose.heading + turn;
}

}  // namespace

std::optional<std::string_view> first_in_line(const Surroundings& surroundings, const Vehicle& vehicle,
                                              const Eigen::Vector2d& from, const Eigen::Vector2d& to, double gap) {
  if (surroundings.empty()) return std::nullopt;
  const double length = (to - from).norm();
  const double heading = std::atan2(to.y() - from.y(), to.x() - from.x());
  const int pieces = 1 + static_cast<int>(std::min(length / (2 * vehicle.length), 1000.0));
  const Shape swept = Shape::box(length / pieces + vehicle.length, vehicle.width);
  for (int k = 0; k < pieces; ++k) {
    const Surroundings::Nearest nearest =
        surroundings.nearest({{from + (k + 0.5) / pieces * (to - from), heading}, swept}, gap);
    if (nearest.gap < gap) return nearest.id;
  }
  return std::nullopt;
}

std::optional<Reference> straight_reference(const Task& task, const DrivingStyle& style, const Observation& observation,
                                            const Surroundings& surroundings, bool follows_path) {
  constexpr double ahead = 15 * degree;
  const Goal& goal = task.goal;
  const VehicleState& ego = observation.ego;
  if (observation.via_passed < std::ssize(goal.via)) return std::nullopt;
  const bool has_heading = std::isfinite(goal.heading.high);
  if (const auto heading =
          has_heading || std::isfinite(goal.max_speed) ? last_turn(task, style, ego, surroundings) : std::nullopt) {
    Reference here{.corridor = std::make_shared<const Corridor>(straight_corridor(ego.pose, task.cruise_speed))};
    here.stop = {0, style.stop_braking};
    here.heading = heading;
    return here;
  }
  if (has_heading) return std::nullopt;
  const Eigen::Vector2d seen = ego.pose.to_local(goal.position);
  const double bearing = std::atan2(seen.y(), seen.x());
  const bool is_there = seen.norm() < goal.radius;
  if (std::abs(bearing) > ahead && !is_there && (follows_path || !can_turn_to_goal(task, style, ego, surroundings)))
    return std::nullopt;
  const double gap = (follows_path ? 1.25 : 1) * style.wanted_gap(task.cruise_speed);
  if (first_in_line(surroundings, task.vehicle, ego.pose.position, goal.position, gap)) return std::nullopt;

  // Inside the goal only the speed is wanting, so the ego just stops.
  const Pose line{ego.pose.position, ego.pose.heading + (is_there ? 0 : bearing)};
  Reference reference{.corridor = std::make_shared<const Corridor>(straight_corridor(line, task.cruise_speed))};
  reference.ego_station = reference.corridor->locate(rear_axle(task.vehicle, ego), 0).station;
  reference.target = {is_there ? seen.x() : seen.norm()};
  if (std::isfinite(goal.max_speed)) {
    const double stop =
        reference.target->station - task.vehicle.centre_offset() + overrun_for(goal.max_speed, style.stop_braking);
    reference.stop = stop_at(stop, reference.ego_station, ego.speed, style.stop_braking);
    // Otherwise it would turn aside, to lose its speed ahead or to face the goal's very centre.
    const double last_seconds = task.vehicle.turns_on_the_spot() ? 2 : 4;  // a steered drive swings out earlier
    const bool is_nearly_there = seen.norm() < last_seconds * task.cruise_speed && std::abs(bearing) < ahead;
    if (task.vehicle.moves_sideways() || is_nearly_there) reference.heading = line.heading;
  }
  reference.route.legs =
      std::make_shared<const std::vector<RouteLeg>>(std::vector<RouteLeg>{{{ego.pose.position, goal.position}}});
  return reference;
}

}  // namespace riskway
