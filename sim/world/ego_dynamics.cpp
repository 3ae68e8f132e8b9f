#include "sim/world/ego_dynamics.hpp"

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>

namespace riskway {

VehicleState simulate_ego(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration) {
  constexpr double longest_step = 0.01;  // s
  // The rear axle's displacement, which keeps its digits at any coordinates; heading; speed; steering angle.
  using State = std::array<double, 5>;
  const auto rates = [&](const State& now, State& rate, double /*time*/) {
    const auto& [x, y, heading, speed, steering] = now;
    rate = {speed * std::cos(heading), speed * std::sin(heading), speed * std::tan(steering) / vehicle.wheelbase,
            control.acceleration, control.steering_rate};
  };
  State integrated{0, 0, state.pose.heading, state.speed, state.steering};
  boost::numeric::odeint::runge_kutta4<State> stepper;
  const int steps = std::max(1, static_cast<int>(std::ceil(duration / longest_step - 1e-9)));
  for (int step = 0; step < steps; ++step) stepper.do_step(rates, integrated, 0.0, duration / steps);

  const auto& [x, y, heading, speed, steering] = integrated;
  return {centre_pose(vehicle, rear_axle(vehicle, state) + Eigen::Vector2d(x, y), heading),
          std::clamp(speed, -vehicle.max_reverse_speed, vehicle.max_speed),
          std::clamp(steering, -vehicle.max_steering, vehicle.max_steering), control.acceleration};
}

}  // namespace riskway
