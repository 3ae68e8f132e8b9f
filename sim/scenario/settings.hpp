#pragma once

// The settings of the simulator's stages. The planner library has its own.

#include <array>
#include <cstdint>
#include <string_view>

#include "planner/model/sensor_settings.hpp"
#include "planner/model/settings.hpp"
#include "planner/prediction/settings.hpp"

namespace riskway {

enum class VehicleModel : std::uint8_t { kinematic, dynamic };
inline constexpr std::array<std::string_view, 2> vehicle_model_names{"kinematic", "dynamic"};

struct DynamicsSettings {
  VehicleModel model = VehicleModel::kinematic;
  double friction = 1;
  double front_stiffness = 17;  ///< 1/rad; an axle's side force for its slip angle, over its load
  double rear_stiffness = 21;
  double steering_lag = 0.05;  ///< s
  double acceleration_lag = 0.1;
  double brake_delay = 0;  ///< s
  double max_jerk = 0;     ///< m/s^3; 0 for no limit
};

/// The vehicles of `traffic.vehicles` are `traffic-1`, `traffic-2` and so on.
inline constexpr std::string_view population_id = "traffic";

/// What the actors move by. Nothing of the ego's reaches them, so that two planners meet the same world.
struct TrafficSettings {
  Vehicle vehicle;  ///< the limits of an actor with a planner, which has its own size
  PlannerSettings planner;
  PredictionSettings prediction;  ///< of such an actor; its motion models also move the `random` actors
  double manoeuvre_duration = 4;  ///< s after which a `random` actor draws anew
  int vehicles = 0;               ///< that are spread over the lanes
};

}  // namespace riskway
