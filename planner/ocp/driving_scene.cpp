#include "planner/ocp/driving_scene.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace riskway {
namespace {

/// A follower is expected to brake, but the less so, the harder it would have to.
double follower_share(const DrivingScene& scene, const Prediction& follower) {
  constexpr Range braking{2, 6};  // m/s^2
  const IntensityMap& map = follower.likeliest().map;
  const double closing = std::max(0.0, map.velocity_at_slice(0).norm() - scene.ego.speed);
  const double gap = (map.slices.front().pose.position - scene.ego.pose.position).norm() -
                     (follower.shape.length() + scene.task.vehicle.length) / 2;
  const double needed = braking.nearest(square(closing) / (2 * std::max(gap, 0.01)));
  return std::lerp(scene.settings.follower_share, 1.0, (needed - braking.low) / (braking.high - braking.low));
}

KeepOutZone keep_out_zone(const DrivingScene& scene, const Prediction& prediction, int node, const Shape& shape) {
  // A chance constraint is on contact itself, so it takes neither margin nor courtesy.
  return scene.avoidance == Avoidance::margin
             ? margin_zone(prediction, node, shape, scene.settings.rival_margin)
             : chance_zone(prediction, node, prediction.shape.grown(scene.disks.radius), scene.settings.chance_limit);
}

}  // namespace

DrivingScene::DrivingScene(Task driving_task, PlannerSettings planner_settings, Avoidance how)
    : task(std::move(driving_task)),
      settings(std::move(planner_settings)),
      avoidance(how),
      disks(cover_with_disks(task.vehicle.length, task.vehicle.width)),
      risk_weights(settings.horizon.nodes()),
      zones(settings.horizon.nodes()) {
  constexpr double room_share = 0.02;
  for (const Eigen::Vector2d& centre : disks.centres)
    probes.push_back({centre, 1 / static_cast<double>(disks.centres.size())});
  probes.push_back({{0.625 * task.vehicle.length, 0}, room_share});
  // Without these, a plan would hang back so as to end in a rush at whatever is in its way.
  for (const double lead_time : {0.3, 0.6, 0.9}) probes.push_back({{task.vehicle.length / 2, 0}, 0.2, lead_time});
  set_risk_level(1);
}

void DrivingScene::set_risk_level(double level) {
  const double half_life = settings.risk_half_life * task.reaction_time();
  // A zone is a constraint, which holds as firmly at the horizon's end.
  const auto discount = [&](int node) {
    return avoidance == Avoidance::risk_field ? std::exp2(-node * settings.horizon.step() / half_life) : 1;
  };
  const auto last = static_cast<int>(std::lround(settings.audited_time() / settings.horizon.step()));
  const double surcharge = std::max(0.0, level - 1) * discount(last);
  for (int node = 0; node < settings.horizon.nodes(); ++node) {
    risk_weights[node] =
        settings.weights.risk * (std::min(1.0, level) * discount(node) + (node <= last ? surcharge : 0));
  }
}

bool DrivingScene::is_follower(const Prediction& prediction) const {
  if (!task.road || prediction.manoeuvres.empty()) return false;
  if (prediction.type != ActorType::car && prediction.type != ActorType::truck && prediction.type != ActorType::bicycle)
    return false;
  const Pose& pose = prediction.manoeuvres.front().map.slices.front().pose;
  const Eigen::Vector2d seen = ego.pose.to_local(pose.position);
  if (seen.x() > -task.vehicle.length / 2 || std::cos(pose.heading - ego.pose.heading) < 0.5) return false;
  // In a bend, the chord between the two runs halfway between their headings.
  const double aside = cross(unit_vector(wrap_angle(pose.heading - ego.pose.heading) / 2), seen);
  return std::abs(aside) < (task.vehicle.width + prediction.shape.width()) / 2;
}

void DrivingScene::update(const VehicleState& new_ego, const Route& new_route, std::span<const Prediction> predictions,
                          double duration) {
  ego = new_ego;
  origin = rear_axle(task.vehicle, ego);
  route = new_route;

  const Horizon& horizon = settings.horizon;
  check_nodes(predictions, horizon);
  const double speed = std::abs(ego.speed);
  const double radius = disks.radius + settings.margin + settings.margin_time * speed;
  constexpr double walking_speed = 2;
  const double courtesy = settings.courtesy_time * std::max(0.0, speed - walking_speed);
  field.reset({.nodes = horizon.nodes(),
               .node_spacing = horizon.step(),
               .disk_radius = radius,
               .disk_speed = std::max(speed, task.cruise_speed)});

  tbb::parallel_for(1, horizon.nodes(), [&](int node) {
    const double ego_reach =
        task.vehicle.farthest_travel(
            speed, (node + 0.5) * horizon.step() + (node == horizon.intervals ? probes.back().lead_time : 0)) +
        task.vehicle.centre_offset() + 0.625 * std::max(task.vehicle.length, task.vehicle.width) + 1.5 * radius;
    zones[node].clear();
    if ((node - 1) * horizon.step() >= duration) return;
    for (const Prediction& prediction : predictions) {
      const bool is_vulnerable = prediction.type == ActorType::pedestrian || prediction.type == ActorType::bicycle;
      const Shape shape = prediction.shape.grown(is_vulnerable ? courtesy : 0);
      const double share = is_follower(prediction) ? follower_share(*this, prediction) : 1;
      if (avoidance != Avoidance::risk_field && !prediction.manoeuvres.empty()) {
        KeepOutZone& zone = zones[node].emplace_back(keep_out_zone(*this, prediction, node, shape.grown(radius)));
        zone.centre -= origin;
        zone.weight = share;
        continue;
      }
      for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
        const auto& [time, pose, density] = manoeuvre.map.slices[node];
        const Eigen::Vector2d velocity = manoeuvre.map.velocity_at_slice(node);
        const double reach = ego_reach + shape.reach() + velocity.norm() * horizon.step() / 2;
        if (distance_to_window(window_of(density), pose, origin) > reach) continue;
        field.add(node, density, {pose.position - origin, pose.heading}, velocity, shape, manoeuvre.map.weight * share);
      }
    }
  });
}

}  // namespace riskway
