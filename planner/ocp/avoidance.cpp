#include "planner/ocp/avoidance.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "planner/ocp/driving_scene.hpp"

namespace riskway {
namespace {

/// Scales a density about its mean, on each axis by that power of the ratio of `early`'s spread to its own.
void narrow(const Spline& density, const Spline& early, double power, Spline& result) {
  const Moments moments = density.moments();
  const Eigen::Array2d ratios = early.moments().covariance.diagonal().array() / moments.covariance.diagonal().array();
  const Eigen::Array2d scales = ratios.min(1).max(1e-6).pow(power / 2);
  const auto scaled = [&](const SplineBasis& basis, int axis) {
    return SplineBasis(std::lerp(moments.mean[axis], basis.lower(), scales[axis]),
                       std::lerp(moments.mean[axis], basis.upper(), scales[axis]), basis.knots(), basis.degree());
  };
  result.x = scaled(density.x, 0);
  result.y = scaled(density.y, 1);
  result.coefficients = density.coefficients / scales.prod();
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
  tbb::parallel_for(1, horizon.nodes(), [&](int node) {
    if ((node - 1) * horizon.step() >= duration) return;
    thread_local Spline narrowed;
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
        const bool narrows = node > committed && scene.settings.anticipation > 0 && !scene.settings.has_budget();
        if (narrows) narrow(density, manoeuvre.map.slices[committed].density, scene.settings.anticipation, narrowed);
        field_.add(node, narrows ? narrowed : density, {pose.position - scene.origin, pose.heading}, velocity, shape,
                   manoeuvre.map.weight * scene.shares[k]);
      }
    }
  });
}

}  // namespace riskway
