#include "sim/sensing/sensor.hpp"

#include <algorithm>

#include "sim/base/random.hpp"

namespace riskway {
namespace {

bool blocks(const Footprint& obstacle, const Eigen::Vector2d& eye, const Eigen::Vector2d& target) {
  const Eigen::Vector2d ray = target - eye;
  const Eigen::Vector2d apart = obstacle.pose.position - eye;
  const double share = std::clamp(apart.dot(ray) / std::max(ray.squaredNorm(), 1e-12), 0.0, 1.0);
  if ((apart - share * ray).norm() > obstacle.shape.reach()) return false;
  return clearance({{eye + ray / 2, std::atan2(ray.y(), ray.x())}, Shape::box(ray.norm(), 0)}, obstacle) == 0;
}

/// An actor is seen if a line from the ego's centre reaches its centre or a corner, or for a circle an edge.
bool is_hidden(const ObservedActor& actor, const Observation& truth) {
  const Eigen::Vector2d& eye = truth.ego.pose.position;
  const auto is_blocked = [&](const Eigen::Vector2d& point) {
    return std::ranges::any_of(truth.actors, [&](const ObservedActor& other) {
      return &other != &actor && blocks(other.footprint, eye, point);
    });
  };
  const Eigen::Vector2d& centre = actor.footprint.pose.position;
  if (!is_blocked(centre)) return false;
  if (!actor.footprint.shape.is_circle()) return std::ranges::all_of(corners(actor.footprint), is_blocked);
  const Eigen::Vector2d aside = actor.footprint.shape.radius * turned_left(centre - eye).normalized();
  return is_blocked(centre + aside) && is_blocked(centre - aside);
}

}  // namespace

Observation Sensor::detect(const Observation& truth) {
  if (settings_.is_perfect()) return truth;
  Observation seen{truth.time, truth.ego, {}};
  for (const ObservedActor& actor : truth.actors) {
    auto found = streams_.find(actor.id);
    if (found == streams_.end()) found = streams_.emplace(actor.id, random_stream(seed_, "sensor", actor.id)).first;
    std::mt19937_64& stream = found->second;

    ObservedActor detection = actor;
    Pose& pose = detection.footprint.pose;
    for (double& coordinate : pose.position) coordinate += settings_.position_noise * draw_normal(stream);
    pose.heading += settings_.heading_noise * draw_normal(stream);
    detection.speed += settings_.speed_noise * draw_normal(stream);
    if (draw_uniform(stream) < settings_.dropout) continue;
    if (settings_.range > 0 && clearance({truth.ego.pose, {}}, actor.footprint) > settings_.range) continue;
    if (settings_.occlusion && is_hidden(actor, truth)) continue;
    seen.actors.push_back(std::move(detection));
  }
  return seen;
}

}  // namespace riskway
