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

bool is_right_behind(const Prediction& prediction, const Pose& pose, const Task& task, const VehicleState& ego) {
  constexpr double reversing = -0.05;  // m/s
  const bool is_vehicle = prediction.type != ActorType::pedestrian && prediction.type != ActorType::object;
  if (!task.route || !is_vehicle || ego.speed < reversing) return false;
  const Eigen::Vector2d seen = ego.pose.to_local(pose.position);
  if (seen.x() > -task.vehicle.length / 2 || std::cos(pose.heading - ego.pose.heading) < 0.5) return false;
  // In a bend, the chord between the two runs halfway between their headings.
  const double aside = cross(unit_vector(wrap_angle(pose.heading - ego.pose.heading) / 2), seen);
  return std::abs(aside) < (task.vehicle.width + prediction.shape.width()) / 2;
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
  return !prediction.manoeuvres.empty() &&
         is_right_behind(prediction, prediction.manoeuvres.front().map.slices.front().pose, task, ego);
}

bool turns_in_behind(const Prediction& prediction, const IntensityMap& map, const Task& task, const VehicleState& ego) {
  constexpr double just_round_the_corner = 20;  // m; such a one is following already
  const Pose& now = map.slices.front().pose;
  return std::cos(now.heading - ego.pose.heading) < 0.5 &&
         (now.position - ego.pose.position).norm() > just_round_the_corner &&
         std::ranges::any_of(map.slices,
                             [&](const MapSlice& slice) { return is_right_behind(prediction, slice.pose, task, ego); });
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
  const auto may_follow = [&](const Prediction& prediction) {
    return is_follower(prediction, task, ego) || std::ranges::any_of(prediction.manoeuvres, [&](const Manoeuvre& one) {
             return turns_in_behind(prediction, one.map, task, ego);
           });
  };
  if (std::ranges::none_of(predictions, may_follow)) return predictions;
  changed.assign(predictions.begin(), predictions.end());
  for (Prediction& follower : changed) {
    if (!is_follower(follower, task, ego)) {
      for (Manoeuvre& manoeuvre : follower.manoeuvres) {
        if (turns_in_behind(follower, manoeuvre.map, task, ego)) brake(manoeuvre.map);
      }
      continue;
    }
    Manoeuvre heedless = follower.likeliest();
    const auto speed_at = [&](double time) {
      constexpr double moment = 0.2;  // s
      return (heedless.map.pose_at(time + moment).position - heedless.map.pose_at(time).position).norm() / moment;
    };
    const double gap = clearance({ego.pose, task.vehicle.footprint()}, {heedless.map.pose_at(0), follower.shape});
    heedless.map.weight = heedless_share * overdue_share(speed_at(0), speed_at(1), ego.speed, gap);
    for (Manoeuvre& manoeuvre : follower.manoeuvres) {
      brake(manoeuvre.map);
      manoeuvre.map.weight *= 1 - heedless.map.weight;
    }
    if (heedless.map.weight > 0) follower.manoeuvres.push_back(std::move(heedless));
  }
  return changed;
}

}  // namespace riskway
