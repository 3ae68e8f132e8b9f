#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "planner/vehicle.hpp"

namespace riskway {

/// The simulated vehicle after holding `control` for `duration`: the kinematic single-track model, integrated apart
/// from the planner's own discretisation and far more finely. The control must be feasible.
VehicleState simulate_ego(const Vehicle& vehicle, const VehicleState& state, const Control& control, double duration);

enum class VehicleModel : std::uint8_t { kinematic, dynamic };
inline constexpr std::array<std::string_view, 2> vehicle_model_names{"kinematic", "dynamic"};

struct DynamicsSettings {
  VehicleModel model = VehicleModel::kinematic;
  double friction = 1;
  double front_stiffness = 17;  ///< 1/rad; an axle's side force for its slip angle, over its load
  double rear_stiffness = 21;
  double steering_lag = 0.05;  ///< s
  double acceleration_lag = 0.1;
};

/// What someone inside feels.
struct Sway {
  double acceleration = 0;  ///< m/s^2
  double lateral_acceleration = 0;
  double yaw_rate = 0;    ///< rad/s
  double side_speed = 0;  ///< m/s of the centre, to the left
};

/// The simulated ego.
///
/// The dynamic single-track model has its mass at the footprint's centre, and the yaw inertia of that mass split
/// between the axles. An axle's side force is its grip times tanh(stiffness * slip angle / grip), where the grip is
/// what the acceleration leaves of the friction. The wheels' angle and the acceleration follow their commands with a
/// lag.
class EgoBody {
 public:
  EgoBody(const Vehicle& vehicle, const DynamicsSettings& settings, const VehicleState& start);

  /// Holds `control`, which must be feasible.
  void drive(const Control& control, double duration);

  /// Its steering angle and acceleration are the commanded ones.
  [[nodiscard]] const VehicleState& state() const { return state_; }
  [[nodiscard]] const Sway& sway() const { return sway_; }

 private:
  void drive_dynamic(const Control& control, double duration);

  Vehicle vehicle_;
  DynamicsSettings settings_;
  VehicleState state_;
  Sway sway_;
  double wheel_angle_;
  double drive_acceleration_;
};

}  // namespace riskway
