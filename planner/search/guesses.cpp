#include "planner/search/guesses.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "planner/model/arrival.hpp"

namespace riskway {
namespace {

double look_ahead(const Vehicle& vehicle, double speed) {
  constexpr double preview_time = 1.2;  // s
  return std::max(0.85 * vehicle.length, preview_time * std::abs(speed));
}

/// Tracks a line beside the corridor's path, with the path's curvature fed forward.
struct Tracking {
  const Vehicle& vehicle;
  const Corridor& corridor;
  int gear = 1;   // -1 in reverse
  int along = 1;  // -1 against the corridor's direction

  /// The turn that would head for the line `ahead` metres on.
  [[nodiscard]] double bearing(const VehicleState& state, const CorridorPlace<double>& place, double offset,
                               double ahead) const {
    const double course = place.heading() + (gear * along > 0 ? 0 : pi);
    return wrap_angle(course + std::atan(along * (offset - place.offset) / ahead) - state.pose.heading);
  }

  /// The steering that works off a bearing within `ahead`, as pure pursuit does.
  [[nodiscard]] double steering(const VehicleState& state, double bearing, double bend, double ahead) const {
    constexpr double turn_time = 0.6;  // s
    const double limit = vehicle.steering_limit_at(state.speed);
    const double wanted =
        vehicle.turns_on_the_spot()
            ? bend * std::abs(state.speed) + bearing / turn_time
            : vehicle.steering_for(gear * (bend + 2 * std::clamp(bearing, -1.0, 1.0) / ahead), state.speed);
    return std::clamp(wanted, -limit, limit);
  }

  /// The path's curvature over the next moments, in the direction of travel.
  [[nodiscard]] double bend(const VehicleState& state, double station) const {
    constexpr double preview = 0.6;  // s
    return along *
           corridor.curvature_between(station, station + along * (vehicle.width / 4 + preview * std::abs(state.speed)));
  }
};

/// For a vehicle that goes on the way that it faces in `gear`.
Tracking tracking_as_it_faces(const Vehicle& vehicle, const Reference& reference, const VehicleState& ego, int gear) {
  const double error = ego.pose.heading - reference.corridor->pose_at(reference.ego_station).heading;
  return {vehicle, *reference.corridor, gear, gear * std::cos(error) >= 0 ? 1 : -1};
}

/// 0, then offsets ever further to each side: across the road, or in proportion to the ground that the horizon covers.
std::vector<double> offsets_to_try(const Task& task, const Reference& reference, const VehicleState& ego,
                                   const Horizon& horizon) {
  std::vector<double> offsets{0};
  const double width = task.vehicle.width;
  const double travel = task.cruise_speed * horizon.duration;
  const CorridorPlace<double> place = reference.corridor->locate(ego.pose.position, reference.ego_station);
  for (const double side : {1.0, -1.0}) {
    const double room = (side > 0 ? place.left : place.right) - 0.75 * width;
    if (reference.corridor->has_edges() && room < 0.3 * travel) {
      const int count = std::min(5, static_cast<int>(std::round(room / (0.6 * width))));
      for (int k = 1; k <= count; ++k) offsets.push_back(side * room * k / count);
      continue;
    }
    const double nearest = std::min(width, 0.08 * travel);
    const double farthest = std::max(0.6 * travel, 4 * width);
    for (int k = 0; k < 5; ++k) {
      const double offset = nearest * std::pow(farthest / nearest, k / 4.0);
      offsets.push_back(side * (reference.corridor->has_edges() ? std::min(offset, room) : offset));
    }
  }
  return offsets;
}

/// The aim's offset gives way to the target's as that comes within two times `ahead`.
double offset_for(const Aim& aim, const Reference& reference, double station, double ahead) {
  const std::optional<Target>& target = reference.target;
  if (!target) return aim.offset;
  return std::lerp(target->offset, aim.offset, std::clamp((target->station - station) / ahead - 1, 0.0, 1.0));
}

/// For a drive that moves sideways, which has no need to turn first, unless it is a box in a narrow place.
Plan sliding_toward(const Aim& aim, const Vehicle& vehicle, const Reference& reference, const VehicleState& ego,
                    const Horizon& horizon, double response_time) {
  const Corridor& corridor = *reference.corridor;
  double station = reference.ego_station;
  return roll_out(vehicle, ego, horizon, [&](int node, const VehicleState& state) {
    CorridorPlace<double> place = corridor.locate(state.pose.position, station);
    station = place.station;
    const double ahead = look_ahead(vehicle, state.ground_speed());
    const double course =
        place.heading() +
        (aim.swerve != 0 ? aim.swerve : std::atan((offset_for(aim, reference, station, ahead) - place.offset) / ahead));
    const double bearing = vehicle.is_isotropic()
                               ? 0
                               : wrap_angle(place.heading() + (reference.direction > 0 ? 0 : pi) - state.pose.heading);
    place.station += response_time * state.ground_speed();
    double wanted = aim.speed_share * reference.wanted_speed(std::min(node + 2, horizon.intervals), place);
    if (corridor.tolerance_at(station) < vehicle.width)
      wanted *= std::clamp(1.3 - std::abs(bearing) / (45 * degree), 0.0, 1.0);
    const double turn = reference.free_heading ? wrap_angle(*reference.free_heading - state.pose.heading) : bearing;
    return control_toward(state, wanted * unit_vector(course), turn / (2 * response_time), response_time,
                          vehicle.max_acceleration);
  });
}

Plan sliding_to_rest(const Vehicle& vehicle, const VehicleState& ego, const Horizon& horizon, double deceleration) {
  return roll_out(vehicle, ego, horizon, [&](int /*node*/, const VehicleState& state) {
    return control_toward(state, {0, 0}, 0, horizon.step(), deceleration);
  });
}

Guess named(const Aim& aim, Plan plan) {
  const double leaning = aim.swerve != 0 ? aim.swerve : aim.offset;
  const int side = leaning == 0 ? 0 : static_cast<int>(std::copysign(1, leaning));
  constexpr std::array side_names{"right, ", "ahead, ", "left, "};
  return {side_names.at(side + 1) + std::string(aim.pace), side, std::move(plan)};
}

}  // namespace

Plan continued(const Plan& last, double elapsed, const Vehicle& vehicle, const VehicleState& ego,
               const Horizon& horizon) {
  return roll_out(vehicle, ego, horizon, [&](int node, const VehicleState& /*state*/) {
    return last.mean_control(elapsed + node * horizon.step(), elapsed + (node + 1) * horizon.step());
  });
}

std::vector<Aim> fan_of_aims(const Task& task, const Reference& reference, const VehicleState& ego,
                             const Horizon& horizon) {
  std::vector<Aim> aims;
  for (const double offset : offsets_to_try(task, reference, ego, horizon)) {
    aims.insert(aims.end(), {{offset, "cruise", 1, 0.5},
                             {offset, "ease", 0.65, 0.4},
                             {offset, "slow", 0.3, 0.5},
                             {offset, "brake", 0, 1},
                             {offset, "hurry", 1.3, 0.5}});
    if (task.vehicle.max_reverse_speed > 0) aims.push_back({offset, "reverse", -1, 1});
  }
  if (reference.corridor->has_edges()) return aims;
  for (const double swerve : {35, -35, 70, -70, 110, -110}) aims.push_back({0, "swerve", 1.15, 1, swerve * degree});
  return aims;
}

Guess head_for(const Aim& aim, const Vehicle& vehicle, const Reference& reference, const VehicleState& ego,
               const Horizon& horizon) {
  const double response_time = std::max(0.5, horizon.step());
  if (vehicle.moves_sideways()) return named(aim, sliding_toward(aim, vehicle, reference, ego, horizon, response_time));
  const Corridor& corridor = *reference.corridor;
  const Tracking tracking = aim.speed_share < 0 ? tracking_as_it_faces(vehicle, reference, ego, -reference.direction)
                                                : Tracking{vehicle, corridor, reference.direction};
  double station = reference.ego_station;
  Plan plan = roll_out(vehicle, ego, horizon, [&](int node, const VehicleState& state) {
    CorridorPlace<double> place = corridor.locate(rear_axle(vehicle, state), station);
    station = place.station;
    const double ahead = look_ahead(vehicle, state.speed);
    const double offset = offset_for(aim, reference, station, ahead);
    const bool swerves = aim.swerve != 0;
    const double bearing =
        swerves ? ego.pose.heading + aim.swerve - state.pose.heading : tracking.bearing(state, place, offset, ahead);
    const double steering =
        tracking.steering(state, bearing, swerves ? 0 : tracking.bend(state, station), swerves ? ahead / 2 : ahead);

    place.station += response_time * std::abs(state.speed);
    double wanted =
        reference.direction * aim.speed_share * reference.wanted_speed(std::min(node + 2, horizon.intervals), place);
    // Where room is scarce, the vehicle waits until it is steering or facing the right way.
    if (corridor.tolerance_at(station) < vehicle.width && aim.offset == 0 && !swerves) {
      const double delay = vehicle.turns_on_the_spot()
                               ? std::abs(bearing) / (45 * degree)
                               : std::abs(steering - state.steering) / vehicle.max_steering_rate;
      wanted *= std::clamp(1.3 - delay, 0.0, 1.0);
    }
    return Control{std::clamp((wanted - state.speed) / response_time, -aim.braking_share * vehicle.max_braking,
                              vehicle.max_acceleration),
                   (steering - state.steering) / horizon.step()};
  });
  return named(aim, std::move(plan));
}

Horizon braking_horizon(const PlannerSettings& settings) {
  if (settings.period >= settings.horizon.step()) return settings.horizon;
  const double periods = std::ceil(settings.horizon.duration / settings.period - 1e-9);
  return {periods * settings.period, static_cast<int>(periods)};
}

Plan braking_plan(const Vehicle& vehicle, const Reference& reference, const VehicleState& ego, const Horizon& horizon,
                  double deceleration) {
  if (vehicle.moves_sideways()) return sliding_to_rest(vehicle, ego, horizon, deceleration);
  const double step = horizon.step();
  const Corridor& corridor = *reference.corridor;
  const Tracking tracking = tracking_as_it_faces(vehicle, reference, ego, ego.speed < 0 ? -1 : 1);
  const CorridorPlace<double> start = corridor.locate(rear_axle(vehicle, ego), reference.ego_station);
  const bool has_path = corridor.has_edges() || std::isfinite(corridor.tolerance_at(start.station));
  double station = start.station;
  return roll_out(vehicle, ego, horizon, [&](int /*node*/, const VehicleState& state) {
    const double acceleration = std::clamp(-state.speed / step, -deceleration, deceleration);
    if (!has_path || (vehicle.turns_on_the_spot() && std::abs(state.speed) < deceleration * step))
      return Control{acceleration, -state.steering / step};
    const CorridorPlace<double> place = corridor.locate(rear_axle(vehicle, state), station);
    station = place.station;
    const double ahead = look_ahead(vehicle, state.speed / 2);
    const double steering = tracking.steering(state, tracking.bearing(state, place, start.offset, ahead),
                                              tracking.bend(state, station), ahead);
    return Control{acceleration, (steering - state.steering) / step};
  });
}

Plan braking_along(const Plan& plan, const Vehicle& vehicle, const Horizon& horizon, double deceleration) {
  if (vehicle.moves_sideways()) return sliding_to_rest(vehicle, plan.states.front(), horizon, deceleration);
  const double step = horizon.step();
  const double end = plan.step * static_cast<double>(plan.controls.size());
  double time = 0;  // at which the plan is where the braking vehicle is
  return roll_out(vehicle, plan.states.front(), horizon, [&](int /*node*/, const VehicleState& state) {
    const double acceleration = std::clamp(-state.speed / step, -deceleration, deceleration);
    const double speed = state.speed + acceleration * step;
    const double planned = std::abs(planned_state(plan, vehicle, time).speed);
    time = std::min(end, time + step * std::abs(state.speed + speed) / 2 / std::max(planned, 1e-3));
    const VehicleState there = planned_state(plan, vehicle, time);
    const double steering =
        there.steering *
        (vehicle.turns_on_the_spot() ? std::min(1.0, std::abs(speed) / std::max(std::abs(there.speed), 1e-3)) : 1);
    return Control{acceleration, (steering - state.steering) / step};
  });
}

}  // namespace riskway
