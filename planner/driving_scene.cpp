#include "planner/driving_scene.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace riskway {

DrivingScene::DrivingScene(Task driving_task, PlannerSettings planner_settings)
    : task(std::move(driving_task)),
      settings(std::move(planner_settings)),
      disks(cover_with_disks(task.vehicle.length, task.vehicle.width)) {
  constexpr double room_share = 0.02;
  for (const Eigen::Vector2d& centre : disks.centres)
    probes.push_back({centre, 1 / static_cast<double>(disks.centres.size())});
  probes.push_back({{0.625 * task.vehicle.length, 0}, room_share});
  // Without these, a plan would hang back so as to end in a rush at whatever is in its way.
  for (const double lead_time : {0.3, 0.6, 0.9}) probes.push_back({{task.vehicle.length / 2, 0}, 0.2, lead_time});
  const double half_life = settings.risk_half_life * task.reaction_time();
  for (int node = 0; node < settings.horizon.nodes(); ++node) {
    const double discount = std::exp2(-node * settings.horizon.step() / half_life);
    risk_weights.push_back(settings.weights.risk * discount);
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

void DrivingScene::update(const VehicleState& new_ego, const Route& new_route,
                          std::span<const Prediction> predictions) {
  ego = new_ego;
  origin = rear_axle(task.vehicle, ego);
  route = new_route;

  const Horizon& horizon = settings.horizon;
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
    for (const Prediction& prediction : predictions) {
      const bool is_vulnerable = prediction.type == ActorType::pedestrian || prediction.type == ActorType::bicycle;
      const Shape shape = prediction.shape.grown(is_vulnerable ? courtesy : 0);
      const double share = is_follower(prediction) ? settings.follower_share : 1;
      for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
        if (std::ssize(manoeuvre.map.slices) != horizon.nodes()) {
          throw std::invalid_argument("the prediction of '" + prediction.actor_id + "' needs one slice for each node");
        }
        const auto& [time, pose, density] = manoeuvre.map.slices[node];
        const Eigen::Vector2d velocity = manoeuvre.map.velocity_at_slice(node);
        const Grid window{{density.x.lower(), density.x.upper()}, {density.y.lower(), density.y.upper()}};
        const double reach = ego_reach + shape.reach() + velocity.norm() * horizon.step() / 2;
        if (distance_to_window(window, pose, origin) > reach) continue;
        field.add(node, density, {pose.position - origin, pose.heading}, velocity, shape, manoeuvre.map.weight * share);
      }
    }
  });
}

}  // namespace riskway
