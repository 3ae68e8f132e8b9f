#include "planner/search/guesses.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace riskway {
namespace {

double look_ahead(const Vehicle& vehicle, double speed) {
  constexpr double preview_time = 1.2;  // s
  return std::max(1.5 * vehicle.wheelbase, preview_time * std::abs(speed));
}

/// Pure pursuit: the steering rate toward the arc through `target`. A target behind gets a tight turn to its side.
double steer_toward(const Vehicle& vehicle, const VehicleState& state, const Eigen::Vector2d& target, double next_speed,
                    double step) {
  const Eigen::Vector2d local = Pose{rear_axle(vehicle, state), state.pose.heading}.to_local(target);
  const double curvature = local.x() > 0 ? 2 * local.y() / local.squaredNorm()
                                         : std::copysign(2 / look_ahead(vehicle, state.speed), local.y());
  const double limit = vehicle.steering_limit_at(std::max(std::abs(state.speed), std::abs(next_speed)));
  return (std::clamp(std::atan(curvature * vehicle.wheelbase), -limit, limit) - state.steering) / step;
}

/// 0, then offsets ever further to each side: across the road, or in proportion to the ground that the horizon covers.
std::vector<double> offsets_to_try(const Task& task, const Route& route, const VehicleState& ego,
                                   const Horizon& horizon) {
  std::vector<double> offsets{0};
  const double width = task.vehicle.width;
  const double travel = task.cruise_speed * horizon.duration;
  const CorridorPlace<double> place = route.corridor->locate(ego.pose.position, route.ego_station);
  for (const double side : {1.0, -1.0}) {
    const double room = (side > 0 ? place.left : place.right) - 0.75 * width;
    if (route.corridor->has_edges() && room < 0.3 * travel) {
      const int count = std::min(5, static_cast<int>(std::round(room / (0.6 * width))));
      for (int k = 1; k <= count; ++k) offsets.push_back(side * room * k / count);
      continue;
    }
    const double nearest = std::min(width, 0.08 * travel);
    const double farthest = std::max(0.6 * travel, 4 * width);
    for (int k = 0; k < 5; ++k) {
      const double offset = nearest * std::pow(farthest / nearest, k / 4.0);
      offsets.push_back(side * (route.corridor->has_edges() ? std::min(offset, room) : offset));
    }
  }
  return offsets;
}

}  // namespace

Plan continued(const Plan& last, double elapsed, const Vehicle& vehicle, const VehicleState& ego,
               const Horizon& horizon) {
  return roll_out(vehicle, ego, horizon, [&](int node, const VehicleState& /*state*/) {
    return last.mean_control(elapsed + node * horizon.step(), elapsed + (node + 1) * horizon.step());
  });
}

std::vector<Aim> fan_of_aims(const Task& task, const Route& route, const VehicleState& ego, const Horizon& horizon) {
  std::vector<Aim> aims;
  for (const double offset : offsets_to_try(task, route, ego, horizon)) {
    aims.insert(aims.end(), {{offset, "cruise", 1, 0.5},
                             {offset, "ease", 0.65, 0.4},
                             {offset, "slow", 0.3, 0.5},
                             {offset, "brake", 0, 1},
                             {offset, "hurry", 1.3, 0.5}});
    if (task.vehicle.max_reverse_speed > 0) aims.push_back({offset, "reverse", -1, 1});
  }
  if (route.corridor->has_edges()) return aims;
  for (const double swerve : {35, -35, 70, -70, 110, -110}) aims.push_back({0, "swerve", 1.15, 1, swerve * degree});
  return aims;
}

Guess head_for(const Aim& aim, const Vehicle& vehicle, const Route& route, const VehicleState& ego,
               const Horizon& horizon) {
  const double response_time = std::max(0.5, horizon.step());
  double station = route.ego_station;
  Plan plan = roll_out(vehicle, ego, horizon, [&](int node, const VehicleState& state) {
    const CorridorPlace<double> place = route.corridor->locate(rear_axle(vehicle, state), station);
    station = place.station;
    const double wanted = route.schedule ? route.schedule->speeds[std::min(node + 2, horizon.intervals)] : place.speed;
    const double acceleration = std::clamp((aim.speed_share * wanted - state.speed) / response_time,
                                           -aim.braking_share * vehicle.max_braking, vehicle.max_acceleration);
    const double ahead = look_ahead(vehicle, state.speed);
    const double freedom = std::clamp((route.goal_station - station) / ahead - 1, 0.0, 1.0);
    const Eigen::Vector2d target =
        aim.swerve != 0 ? Pose{rear_axle(vehicle, state), ego.pose.heading + aim.swerve}.to_world({ahead / 2, 0})
                        : route.corridor->point_at(station + ahead, std::lerp(route.goal_offset, aim.offset, freedom));
    const double next_speed = state.speed + acceleration * horizon.step();
    return Control{acceleration, steer_toward(vehicle, state, target, next_speed, horizon.step())};
  });
  const double leaning = aim.swerve != 0 ? aim.swerve : aim.offset;
  const int side = leaning == 0 ? 0 : static_cast<int>(std::copysign(1, leaning));
  constexpr std::array side_names{"right, ", "ahead, ", "left, "};
  return {side_names.at(side + 1) + std::string(aim.pace), side, std::move(plan)};
}

Horizon braking_horizon(const PlannerSettings& settings) {
  if (settings.period >= settings.horizon.step()) return settings.horizon;
  const double periods = std::ceil(settings.horizon.duration / settings.period - 1e-9);
  return {periods * settings.period, static_cast<int>(periods)};
}

Plan braking_plan(const Vehicle& vehicle, const Route& route, const VehicleState& ego, const Horizon& horizon,
                  double deceleration) {
  const double step = horizon.step();
  const CorridorPlace<double> start = route.corridor->locate(rear_axle(vehicle, ego), route.ego_station);
  const double direction = std::cos(ego.pose.heading - start.heading) >= 0 ? 1 : -1;
  double station = start.station;
  return roll_out(vehicle, ego, horizon, [&](int /*node*/, const VehicleState& state) {
    const double acceleration = std::clamp(-state.speed / step, -deceleration, deceleration);
    if (!route.corridor->has_edges()) return Control{acceleration, -state.steering / step};
    station = route.corridor->locate(rear_axle(vehicle, state), station).station;
    const double ahead = direction * std::max(1.5 * vehicle.wheelbase, look_ahead(vehicle, state.speed) / 2);
    const Eigen::Vector2d target = route.corridor->point_at(station + ahead, start.offset);
    return Control{acceleration, steer_toward(vehicle, state, target, state.speed, step)};
  });
}

}  // namespace riskway
