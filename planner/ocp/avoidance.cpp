#include "planner/ocp/avoidance.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>

#include "planner/geometry/principal_axis.hpp"
#include "planner/ocp/driving_scene.hpp"

namespace riskway {
namespace {

constexpr double least_contact_rate = 0.25;  // 1/s; about how often someone who stands shifts by their own width
constexpr double knots_per_radius = 10;      // a map's blur acts as a margin, and this keeps it to a few centimetres
constexpr double dodging_way = 0.8;          // ego widths that it takes to get out of someone's way
constexpr double slow_reaction = 1;          // s; the most that an ego at rest is taken to need

/// A slice's scale on each axis, which is that power of the ratio of the early spread to its own. The pose is moved so
/// that the mean stays, unless it marks the slice's centre itself, as the motion model's does.
Eigen::Array2d narrow(const Manoeuvre& manoeuvre, int node, const Moments& early, double power, Pose& pose) {
  const Moments own = manoeuvre.local_moments(node);
  const Eigen::Array2d ratios = early.covariance.diagonal().array() / own.covariance.diagonal().array();
  Eigen::Array2d scales = (ratios.min(1).max(1e-6).log() * (power / 2)).exp();
  if (manoeuvre.shared.empty()) pose.position = pose.to_world((1 - scales) * own.mean.array());
  return scales;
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

void add_slice(RiskField& field, const Manoeuvre& manoeuvre, int node, const Eigen::Array2d& scales, const Pose& pose,
               const Eigen::Vector2d& velocity, const Shape& shape, double share, const Severity& severity) {
  const Spline& density = manoeuvre.map.slices[node].density;
  const double weight = manoeuvre.map.weight * share;
  if (manoeuvre.shared.empty()) {
    field.add(node, scaled(density, scales), pose, velocity, shape, weight, severity);
  } else {
    const SharedDensity& shared = *manoeuvre.shared[node];
    field.add_shared(node, shared, scales * shared.stretch_of(density), pose, velocity, shape, weight, severity);
  }
}

/// A round footprint can take the covariance's axes. Any other keeps its own, and loses the correlation.
void add_as_normal(RiskField& field, const Manoeuvre& manoeuvre, int node, const Eigen::Array2d& scales,
                   const Pose& pose, const Eigen::Vector2d& velocity, const Shape& shape, double share,
                   const Severity& severity) {
  const Moments own = manoeuvre.local_moments(node);
  const Eigen::Matrix2d covariance = scales.matrix().asDiagonal() * own.covariance * scales.matrix().asDiagonal();
  const double turn = shape.is_circle() ? principal_angle(covariance) : 0;
  const Eigen::Matrix2d axes = Pose{{0, 0}, turn}.rotation();
  field.add_normal(node, (axes.transpose() * covariance * axes).diagonal().cwiseMax(0).cwiseSqrt(),
                   {pose.to_world(scales * own.mean.array()), pose.heading + turn}, velocity, shape,
                   manoeuvre.map.weight * share, severity);
}

/// A bound on the chance of a contact has to count all of the spread.
double anticipation_of(const PlannerSettings& settings) {
  return settings.has_budget() || settings.budget.encounters > 0 ? 0 : settings.avoidance.anticipation;
}

/// No place is clear of an outlier, so to steer by it only loses time. It too is left to later plans.
double heeded(const Manoeuvre& manoeuvre, double anticipation) {
  return manoeuvre.name == "outlier" ? 1 - anticipation : 1;
}

}  // namespace

void RiskAvoidance::update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) {
  const Vehicle& vehicle = scene.task.vehicle;
  const Horizon& horizon = scene.settings.horizon;
  const double speed = scene.ego.ground_speed();
  field_.reset({.nodes = horizon.nodes(),
                .node_spacing = horizon.step(),
                .disk_radius = scene.disks.radius,
                .disk_speed = std::max(speed, scene.task.cruise_speed),
                .min_encounter_rate = least_contact_rate,
                .knots_per_radius = knots_per_radius},
               scene.disks.centres);
  // A slow ego stops at once, but is not as quick to get out of the way, however brisk its accelerations.
  const double reaction =
      scene.settings.period +
      std::max(speed / vehicle.max_braking, std::min(std::max(scene.task.cruise_speed / vehicle.max_braking,
                                                              dodging_way * vehicle.width / vehicle.max_speed),
                                                     slow_reaction));
  const int committed = static_cast<int>(std::ceil(reaction / horizon.step()));
  const double anticipation = anticipation_of(scene.settings);
  const double overhang = std::abs(vehicle.centre_offset()) + vehicle.footprint().reach() + scene.disks.radius;
  const int end =
      static_cast<int>(std::clamp(std::ceil(duration / horizon.step() - 1e-9) + 1, 1.0, 1.0 * horizon.nodes()));
  const int threads = tbb::this_task_arena::max_concurrency();

  const auto add_one = as_normal_ ? add_as_normal : add_slice;
  const auto add = [&](const Manoeuvre& manoeuvre, const Shape& shape, double share, const Severity& severity,
                       int first) {
    const bool narrows = end - 1 > committed && anticipation > 0;
    const Moments early = narrows ? manoeuvre.local_moments(committed) : Moments();
    for (int node = first; node < end; node += threads) {
      const auto& [time, pose, density] = manoeuvre.map.slices[node];
      const Eigen::Vector2d velocity = manoeuvre.map.velocity_at_slice(node);
      const double reach = vehicle.farthest_travel(speed, (node + 0.5) * horizon.step()) + overhang + shape.reach() +
                           velocity.norm() * horizon.step() / 2;
      Pose placed{pose.position - scene.origin, pose.heading};
      if (placed.position.norm() > reach && distance_to_window(window_of(density), placed, {0, 0}) > reach) continue;
      const Eigen::Array2d scales =
          narrows && node > committed ? narrow(manoeuvre, node, early, anticipation, placed) : Eigen::Array2d(1, 1);
      add_one(field_, manoeuvre, node, scales, placed, velocity, shape, share, severity);
    }
  };
  // A manoeuvre's slices lie together in memory. Each thread fills the nodes that it reads for the solver.
  const auto fill = [&](int first) {
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      const Prediction& prediction = predictions[k];
      if (scene.shares[k] == 0 || prediction.manoeuvres.empty()) continue;
      const Severity severity = scene.severity_of(prediction);
      for (const Manoeuvre& manoeuvre : prediction.manoeuvres)
        add(manoeuvre, prediction.shape, scene.shares[k] * heeded(manoeuvre, anticipation), severity, first);
    }
  };
  tbb::parallel_for(0, threads, [&](int thread) { fill(thread == 0 ? threads : thread); }, tbb::static_partitioner());
}

}  // namespace riskway
