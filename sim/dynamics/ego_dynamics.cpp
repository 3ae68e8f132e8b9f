#include "sim/dynamics/ego_dynamics.hpp"

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>

namespace riskway {
namespace {

Sway kinematic_sway(const Vehicle& vehicle, const VehicleState& state, double side_acceleration = 0) {
  const double turning = yaw_rate(vehicle, state);
  if (vehicle.moves_sideways()) return {state.acceleration, side_acceleration, turning, state.side_speed};
  return {state.acceleration, state.speed * turning, turning, vehicle.centre_offset() * turning};
}

}  // namespace

VehicleState simulate_ego(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration) {
  constexpr double longest_step = 0.01;  // s
  // The rear axle's displacement, which keeps its digits at any coordinates; heading; speed; steering; side speed.
  using State = std::array<double, 6>;
  const auto rates = [&](const State& now, State& rate, double /*time*/) {
    const auto& [x, y, heading, speed, steering, side_speed] = now;
    const double turning = yaw_rate(vehicle, {{}, speed, steering});
    rate = {speed * std::cos(heading) - side_speed * std::sin(heading),
            speed * std::sin(heading) + side_speed * std::cos(heading),
            turning,
            control.acceleration + turning * side_speed,
            control.steering_rate,
            vehicle.moves_sideways() ? control.side_acceleration - turning * speed : 0};
  };
  State integrated{0, 0, state.pose.heading, state.speed, state.steering, state.side_speed};
  boost::numeric::odeint::runge_kutta4<State> stepper;
  const int steps = std::max(1, static_cast<int>(std::ceil(duration / longest_step - 1e-9)));
  for (int step = 0; step < steps; ++step) stepper.do_step(rates, integrated, 0.0, duration / steps);

  const auto& [x, y, heading, speed, steering, side_speed] = integrated;
  return {centre_pose(vehicle, rear_axle(vehicle, state) + Eigen::Vector2d(x, y), heading),
          std::clamp(speed, -vehicle.max_reverse_speed, vehicle.max_speed),
          std::clamp(steering, -vehicle.steering_bound(), vehicle.steering_bound()), control.acceleration, side_speed};
}

EgoBody::EgoBody(const Vehicle& vehicle, const DynamicsSettings& settings, const VehicleState& start)
    : vehicle_(vehicle),
      settings_(settings),
      state_(start),
      sway_(kinematic_sway(vehicle, start)),
      powertrain_(settings, start.acceleration),
      wheel_angle_(start.steering),
      drive_acceleration_(start.acceleration) {}

void EgoBody::carry_on(const Vehicle& vehicle, const VehicleState& state) {
  if (state.pose.position != state_.pose.position) *this = {vehicle, settings_, state};
  vehicle_ = vehicle;
  state_ = state;
}

double EgoBody::drive(const Control& control, double duration) {
  Control acting = control;
  if (!powertrain_.is_ideal() && duration > 0) {
    acting.acceleration = powertrain_.act(control.acceleration, state_.speed, duration);
    acting.acceleration = feasible_control(vehicle_, state_, acting, duration).acceleration;
  }
  if (settings_.model == VehicleModel::dynamic && !vehicle_.turns_on_the_spot()) {
    drive_dynamic(acting, duration);
  } else {
    state_ = simulate_ego(vehicle_, state_, acting, duration);
    sway_ = kinematic_sway(vehicle_, state_, acting.side_acceleration);
  }
  if (std::abs(state_.speed) < 1e-12 && !powertrain_.is_ideal()) state_.speed = 0;
  state_.acceleration = control.acceleration;
  return acting.acceleration;
}

void EgoBody::drive_dynamic(const Control& control, double duration) {
  constexpr double gravity = 9.81;
  // Below this speed (m/s) a tyre damps its sideways motion no harder, or the equations would be singular at rest.
  constexpr double creeping = 1;
  const double to_rear = vehicle_.centre_offset();
  const double to_front = vehicle_.wheelbase - to_rear;
  using State = std::array<double, 9>;
  const auto rates = [&](const State& now, State& rate, double /*time*/) {
    const auto& [x, y, heading, speed, side_speed, yaw_rate, command, wheel, drive] = now;
    double along = std::clamp(drive / gravity, -settings_.friction, settings_.friction);
    if (along < 0 ? speed <= -vehicle_.max_reverse_speed : speed >= vehicle_.max_speed) along = 0;
    // Locked wheels still have a little.
    const double grip = std::max(std::sqrt(std::max(0.0, settings_.friction * settings_.friction - along * along)),
                                 0.2 * settings_.friction);
    const auto side_force = [&](double stiffness, double angle, double sideways) {  // over the axle's mass
      const Eigen::Vector2d rolling = Pose{{0, 0}, angle}.to_local({speed, sideways});
      const double slip = std::atan2(rolling.y(), std::max(std::abs(rolling.x()), creeping));
      return -gravity * grip * std::tanh(stiffness * slip / grip) * std::cos(angle);
    };
    const double front = side_force(settings_.front_stiffness, wheel, side_speed + to_front * yaw_rate);
    const double rear = side_force(settings_.rear_stiffness, 0, side_speed - to_rear * yaw_rate);
    const Eigen::Vector2d velocity = Pose{{0, 0}, heading}.to_world({speed, side_speed});
    rate = {velocity.x(),
            velocity.y(),
            yaw_rate,
            gravity * along,
            (to_rear * front + to_front * rear) / vehicle_.wheelbase - speed * yaw_rate,
            (front - rear) / vehicle_.wheelbase,
            control.steering_rate,
            (command - wheel) / settings_.steering_lag,
            (control.acceleration - drive) / settings_.acceleration_lag};
  };
  State integrated{0,
                   0,
                   state_.pose.heading,
                   state_.speed,
                   sway_.side_speed,
                   sway_.yaw_rate,
                   state_.steering,
                   wheel_angle_,
                   drive_acceleration_};
  // A step is no longer than the quickest of the time constants.
  const double stiffest = gravity * std::max(settings_.front_stiffness, settings_.rear_stiffness);
  const double longest_step = std::min(0.005, std::max(std::abs(state_.speed), creeping) / stiffest);
  const int steps = std::max(1, static_cast<int>(std::ceil(duration / longest_step - 1e-9)));
  boost::numeric::odeint::runge_kutta4<State> stepper;
  for (int step = 0; step < steps; ++step) stepper.do_step(rates, integrated, 0.0, duration / steps);

  State rate{};
  rates(integrated, rate, 0);
  const auto& [x, y, heading, speed, side_speed, yaw_rate, command, wheel, drive] = integrated;
  state_ = {{state_.pose.position + Eigen::Vector2d(x, y), heading},
            std::clamp(speed, -vehicle_.max_reverse_speed, vehicle_.max_speed),
            std::clamp(command, -vehicle_.max_steering, vehicle_.max_steering),
            control.acceleration};
  sway_ = {rate[3], rate[4] + speed * yaw_rate, yaw_rate, side_speed};
  wheel_angle_ = wheel;
  drive_acceleration_ = drive;
}

}  // namespace riskway
