#include "planner/reference/traffic.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace riskway {
namespace {

bool stays_put(const Prediction& prediction, double margin) {
  return prediction.type == ActorType::object &&
         std::ranges::all_of(prediction.manoeuvres, [&](const Manoeuvre& manoeuvre) {
           const std::vector<MapSlice>& slices = manoeuvre.map.slices;
           const Moments end = manoeuvre.local_moments(slices.size() - 1);
           const double moved = (slices.back().pose.to_world(end.mean) - slices.front().pose.position).norm();
           return moved < margin && end.covariance.trace() < 2 * square(margin);
         });
}

/// The mean of one that can only set off forward moves, however still it stands.
bool is_parked(const Prediction& prediction, const StandingActors& standing) {
  if (prediction.type == ActorType::pedestrian || prediction.type == ActorType::object || prediction.manoeuvres.empty())
    return false;
  return std::ranges::binary_search(standing.actors, prediction.actor_id, {}, &ObservedActor::id) ||
         prediction.likeliest().map.velocity_at_slice(0).norm() < standstill;
}

/// Moves each slice back along the map's own way.
void brake(IntensityMap& map) {
  const double speed = map.velocity_at_slice(0).norm();
  // The last goes first, as each reads only earlier ones.
  for (MapSlice& slice : std::views::reverse(map.slices)) {
    const double braked = std::clamp(slice.time - follower_reaction_time, 0.0, speed / follower_braking);
    const double time = std::min(slice.time, follower_reaction_time) + braked;
    if (speed > 0) slice.pose = map.pose_at(time - follower_braking * square(braked) / (2 * speed));
  }
}

}  // namespace

bool is_follower(const Prediction& prediction, const Task& task, const VehicleState& ego) {
  constexpr double reversing = -0.05;  // m/s
  const bool is_vehicle = prediction.type != ActorType::pedestrian && prediction.type != ActorType::object;
  if (!task.route || !is_vehicle || prediction.manoeuvres.empty() || ego.speed < reversing) return false;
  const Pose& pose = prediction.manoeuvres.front().map.slices.front().pose;
  const Eigen::Vector2d seen = ego.pose.to_local(pose.position);
  if (seen.x() > -task.vehicle.length / 2 || std::cos(pose.heading - ego.pose.heading) < 0.5) return false;
  // In a bend, the chord between the two runs halfway between their headings.
  const double aside = cross(unit_vector(wrap_angle(pose.heading - ego.pose.heading) / 2), seen);
  return std::abs(aside) < (task.vehicle.width + prediction.shape.width()) / 2;
}

double risk_share(const Prediction& prediction, const PlannerSettings& settings, const VehicleState& ego,
                  const StandingActors& standing) {
  constexpr double manoeuvring_speed = 2;  // m/s
  if (stays_put(prediction, settings.avoidance.margin)) return 0;
  if (is_parked(prediction, standing)) return std::min(1.0, 0.01 + square(ego.speed / manoeuvring_speed));
  return 1;
}

std::span<const Prediction> with_braking_followers(std::span<const Prediction> predictions, const Task& task,
                                                   const VehicleState& ego, double heedless_share,
                                                   std::vector<Prediction>& changed) {
  const auto follows = [&](const Prediction& prediction) { return is_follower(prediction, task, ego); };
  if (std::ranges::none_of(predictions, follows)) return predictions;
  changed.assign(predictions.begin(), predictions.end());
  for (Prediction& follower : changed) {
    if (!follows(follower)) continue;
    Manoeuvre heedless = follower.likeliest();
    const auto speed_at = [&](double time) {
      constexpr double moment = 0.2;  // s
      return (heedless.map.pose_at(time + moment).position - heedless.map.pose_at(time).position).norm() / moment;
    };
    heedless.map.weight = is_pressing_on(speed_at(0), speed_at(1), ego.speed) ? heedless_share : 0;
    for (Manoeuvre& manoeuvre : follower.manoeuvres) {
      brake(manoeuvre.map);
      manoeuvre.map.weight *= 1 - heedless.map.weight;
    }
    if (heedless.map.weight > 0) follower.manoeuvres.push_back(std::move(heedless));
  }
  return changed;
}

}  // namespace riskway
