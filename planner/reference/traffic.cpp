#include "planner/reference/traffic.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

constexpr double plausible = 0.15;  // the least weight of a manoeuvre that changes the reference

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

/// Walks along the corridor toward a point, so that the legs of a hairpin are kept apart.
CorridorPlace<double> place_ahead(const Reference& reference, const Eigen::Vector2d& point) {
  return reference.corridor->locate(point, reference.ego_station);
}

double gap_to(const Prediction& follower, const Task& task, const VehicleState& ego) {
  return (follower.likeliest().map.slices.front().pose.position - ego.pose.position).norm() -
         (follower.shape.length() + task.vehicle.length) / 2;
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

double risk_share(const Prediction& prediction, const Task& task, const PlannerSettings& settings,
                  const VehicleState& ego, const StandingActors& standing) {
  constexpr Range braking{0.5, 1.5};       // m/s^2
  constexpr double reaction_time = 1;      // s
  constexpr double manoeuvring_speed = 2;  // m/s
  if (stays_put(prediction, settings.avoidance.margin)) return 0;
  if (is_parked(prediction, standing)) return std::min(1.0, 0.01 + square(ego.speed / manoeuvring_speed));
  if (!is_follower(prediction, task, ego)) return 1;
  const IntensityMap& map = prediction.likeliest().map;
  const int node =
      std::min(static_cast<int>(std::lround(reaction_time / settings.horizon.step())), settings.horizon.intervals);
  const double closing = std::max(0.0, map.velocity_at_slice(node).norm() - ego.speed);
  const double gap = gap_to(prediction, task, ego);
  const double needed = braking.nearest(square(closing) / (2 * std::max(gap, 0.01)));
  return std::lerp(settings.avoidance.follower_share, 1.0, (needed - braking.low) / (braking.high - braking.low));
}

void keep_up_with_followers(const Task& task, const VehicleState& ego, std::span<const Prediction> predictions,
                            const Horizon& horizon, Reference& reference) {
  constexpr double close = 1.5;         // s
  constexpr double acceleration = 3.5;  // m/s^2; the ego lags behind a schedule, so it ends up comfortable
  if (!reference.schedule) return;
  for (const Prediction& prediction : predictions) {
    if (!is_follower(prediction, task, ego)) continue;
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
      const IntensityMap& map = manoeuvre.map;
      if (map.weight < plausible || gap_to(prediction, task, ego) > close * map.velocity_at_slice(0).norm()) continue;
      for (int node = 0; node < horizon.nodes(); ++node) {
        double& speed = reference.schedule->speeds[node];
        speed = std::max(
            speed, std::min(map.velocity_at_slice(node).norm(), ego.speed + acceleration * node * horizon.step()));
      }
    }
  }
}

void append_moving_leads(const Reference& reference, const Vehicle& vehicle, std::span<const Prediction> predictions,
                         std::vector<Lead>& leads) {
  const Corridor& corridor = *reference.corridor;
  if (!corridor.has_edges()) return;
  for (const Prediction& prediction : predictions) {
    if (prediction.manoeuvres.empty()) continue;
    const IntensityMap& map = prediction.likeliest().map;
    const Pose& end = map.slices.back().pose;
    const bool stands = (end.position - map.slices.front().pose.position).norm() < vehicle.width / 8;
    if (stands && prediction.type != ActorType::pedestrian) continue;
    const CorridorPlace<double> now = place_ahead(reference, map.slices.front().pose.position);
    const CorridorPlace<double> place = corridor.locate(end.position, now.station);
    const Eigen::Vector2d axis = unit_vector(end.heading - place.heading()).cwiseAbs();
    const Shape& shape = prediction.shape;
    const double along = axis.x() * shape.half_length + axis.y() * shape.half_width + shape.radius;
    const double across = axis.y() * shape.half_length + axis.x() * shape.half_width + shape.radius;
    const bool is_in_corridor = place.offset - across < place.left && place.offset + across > -place.right;
    if (now.station < reference.ego_station || !is_in_corridor) continue;
    const double speed = map.velocity_at_slice(map.slices.size() - 1).dot(place.direction);
    const double reach = across + vehicle.width / 2;
    leads.push_back({place.station - along - vehicle.length / 2,
                     {place.offset - reach, place.offset + reach},
                     std::max(0.0, speed)});
  }
}

std::optional<double> lane_room_while_someone_crosses(const Reference& reference, const Task& task,
                                                      const VehicleState& ego,
                                                      std::span<const Prediction> predictions) {
  if (!task.route || !reference.corridor->has_edges()) return std::nullopt;
  // The centreline is that of the ego's lane, so the nearer edge is the lane's.
  const double half_lane = std::min(task.route->left, task.route->right);
  if (std::abs(place_ahead(reference, ego.pose.position).offset) > half_lane) return std::nullopt;
  const auto crosses = [&](const Manoeuvre& manoeuvre) {
    const IntensityMap& map = manoeuvre.map;
    if (map.weight < plausible) return false;
    const CorridorPlace<double> now = place_ahead(reference, map.slices.front().pose.position);
    const CorridorPlace<double> then = reference.corridor->locate(map.slices.back().pose.position, now.station);
    const auto [low, high] = std::minmax(now.offset, then.offset);
    return now.station > reference.ego_station && high - low > half_lane + 0.3 * std::abs(then.station - now.station) &&
           low < now.left && high > -now.right;
  };
  const auto may_cross = [&](const Prediction& actor) { return std::ranges::any_of(actor.manoeuvres, crosses); };
  if (std::ranges::none_of(predictions, may_cross)) return std::nullopt;
  return std::max(0.0, half_lane - task.vehicle.width / 2);
}

}  // namespace riskway
