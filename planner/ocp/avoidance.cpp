#include "planner/ocp/avoidance.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "planner/ocp/driving_scene.hpp"

namespace riskway {

void RiskAvoidance::update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) {
  const Vehicle& vehicle = scene.task.vehicle;
  const Horizon& horizon = scene.settings.horizon;
  const double speed = std::abs(scene.ego.speed);
  field_.reset({.nodes = horizon.nodes(),
                .node_spacing = horizon.step(),
                .disk_radius = scene.disk_radius(),
                .disk_speed = std::max(speed, scene.task.cruise_speed)});
  tbb::parallel_for(1, horizon.nodes(), [&](int node) {
    if ((node - 1) * horizon.step() >= duration) return;
    const double ego_reach = vehicle.farthest_travel(speed, (node + 0.5) * horizon.step()) +
                             std::abs(vehicle.centre_offset()) + 0.625 * std::max(vehicle.length, vehicle.width) +
                             1.5 * scene.disk_radius();
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      if (scene.shares[k] == 0) continue;
      const Shape shape = scene.with_courtesy(predictions[k]);
      for (const Manoeuvre& manoeuvre : predictions[k].manoeuvres) {
        const auto& [time, pose, density] = manoeuvre.map.slices[node];
        const Eigen::Vector2d velocity = manoeuvre.map.velocity_at_slice(node);
        const double reach = ego_reach + shape.reach() + velocity.norm() * horizon.step() / 2;
        if (distance_to_window(window_of(density), pose, scene.origin) > reach) continue;
        field_.add(node, density, {pose.position - scene.origin, pose.heading}, velocity, shape,
                   manoeuvre.map.weight * scene.shares[k]);
      }
    }
  });
}

}  // namespace riskway
