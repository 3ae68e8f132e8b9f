#pragma once

#include "planner/model/vehicle.hpp"
#include "sim/dynamics/powertrain.hpp"
#include "sim/metrics/summary.hpp"
#include "sim/scenario/settings.hpp"

namespace riskway {

/// The simulated vehicle after holding `control` for `duration`: the kinematic model of its drive, integrated apart
/// from the planner's own discretisation and far more finely. The control must be feasible.
VehicleState simulate_ego(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration);

/// The simulated ego. A differential drive is always kinematic.
///
/// The dynamic single-track model has its mass at the footprint's centre, and the yaw inertia of that mass split
/// between the axles. An axle's side force is its grip times tanh(stiffness * slip angle / grip), where the grip is
/// what the acceleration leaves of the friction. The wheels' angle and the acceleration follow their commands with a
/// lag.
class EgoBody {
 public:
  EgoBody(const Vehicle& vehicle, const DynamicsSettings& settings, const VehicleState& start);

  /// Takes other limits and another state. Unless that is elsewhere, the slide and the lagging actuators go on.
  void carry_on(const Vehicle& vehicle, const VehicleState& state);

  /// Holds `control`, which must be feasible, for a short time. Returns the acceleration that the powertrain makes of
  /// it.
  double drive(const Control& control, double duration);

  /// Its steering angle and acceleration are the commanded ones.
  [[nodiscard]] const VehicleState& state() const { return state_; }
  [[nodiscard]] const Sway& sway() const { return sway_; }

 private:
  void drive_dynamic(const Control& control, double duration);

  Vehicle vehicle_;
  DynamicsSettings settings_;
  VehicleState state_;
  Sway sway_;
  Powertrain powertrain_;
  double wheel_angle_;
  double drive_acceleration_;
};

}  // namespace riskway
