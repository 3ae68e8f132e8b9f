#include "planner/ocp/avoidance.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "planner/ocp/driving_scene.hpp"

namespace riskway {
namespace {

/// Scales a slice on each axis by that power of the ratio of the early spread to its own.
Eigen::Array2d narrowing(const Moments& own, const Moments& early, double power) {
  const Eigen::Array2d ratios = early.covariance.diagonal().array() / own.covariance.diagonal().array();
  return ratios.min(1).max(1e-6).unaryExpr([power](double ratio) { return std::pow(ratio, power / 2); });
}

const Spline& scaled(const Spline& density, const Eigen::Array2d& scales) {
  thread_local Spline result;
  const auto scaled_basis = [](const SplineBasis& basis, double by) {
    return SplineBasis(by * basis.lower(), by * basis.upper(), basis.knots(), basis.degree());
  };
  result.x = scaled_basis(density.x, scales.x());
  result.y = scaled_basis(density.y, scales.y());
  result.coefficients = density.coefficients / scales.prod();
  return result;
}

}  // namespace

void RiskAvoidance::update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) {
  const Vehicle& vehicle = scene.task.vehicle;
  const Horizon& horizon = scene.settings.horizon;
  const double speed = std::abs(scene.ego.speed);
  field_.reset({.nodes = horizon.nodes(),
                .node_spacing = horizon.step(),
                .disk_radius = scene.disk_radius(),
                .disk_speed = std::max(speed, scene.task.cruise_speed)});
  const double reaction = std::max(scene.task.reaction_time(), scene.settings.period + speed / vehicle.max_braking);
  const int committed = static_cast<int>(std::ceil(reaction / horizon.step()));
  const double anticipation = scene.settings.has_budget() ? 0 : scene.settings.anticipation;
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
        Pose placed{pose.position - scene.origin, pose.heading};
        if (placed.position.norm() > reach && distance_to_window(window_of(density), placed, {0, 0}) > reach) continue;
        Eigen::Array2d scales(1, 1);
        if (node > committed && anticipation > 0) {
          const Moments own = manoeuvre.local_moments(node);
          scales = narrowing(own, manoeuvre.local_moments(committed), anticipation);
          placed.position = placed.to_world((1 - scales) * own.mean.array());  // the mean stays
        }
        const double weight = manoeuvre.map.weight * scene.shares[k];
        if (manoeuvre.shared.empty()) {
          field_.add(node, scaled(density, scales), placed, velocity, shape, weight);
        } else {
          const SharedDensity& shared = *manoeuvre.shared[node];
          field_.add_shared(node, shared, scales * shared.stretch_of(density), placed, velocity, shape, weight);
        }
      }
    }
  });
}

}  // namespace riskway
