#include "planner/tracking/tracker.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

// How fast the filters let the truth wander, as a spread after one second.
constexpr double position_wander = 0.2;  // m
constexpr double speed_wander = 1.5;     // m/s
constexpr double heading_wander = 0.05;  // rad

/// Updates the variance for a measurement, and returns the share of the surprise to take in.
double kalman_gain(double& variance, double noise) {
  const double gain = noise > 0 ? variance / (variance + square(noise)) : 1;
  variance *= 1 - gain;
  return gain;
}

/// The error left in a settled filter's estimate of a value that does not wander.
double settled_noise(double noise, double wander, double period) {
  double variance = 0;
  double gain = 1;
  for (int cycle = 0; cycle < 200; ++cycle) gain = kalman_gain(variance += square(wander) * period, noise);
  return noise * std::sqrt(gain / (2 - gain));
}

/// For what the log has to hold exactly, in few digits.
double rounded(double value) { return std::round(value * 1e4) / 1e4 + 0.0; }

constexpr double least_position_noise = 0.02;  // m, of detections that have nothing else
constexpr double still = 0.1;                  // m/s

/// Of one whose motion is not known yet, on each axis (m/s).
double speed_spread(ActorType type) { return type == ActorType::pedestrian || type == ActorType::object ? 1.5 : 12; }

Eigen::Vector2d position_after(const ObservedActor& actor, double elapsed) {
  return actor.footprint.pose.position + actor.speed * elapsed * unit_vector(actor.footprint.pose.heading);
}

}  // namespace

Tracker::Estimate Tracker::first_estimate(const ObservedActor& detection, double time) const {
  const bool is_known = detection.motion_known;
  return {detection,
          time,
          time,
          square(is_known ? settings_.position_noise : std::max(settings_.position_noise, least_position_noise)),
          square(is_known ? settings_.speed_noise : speed_spread(detection.type)),
          square(settings_.heading_noise),
          detection.speed * unit_vector(detection.footprint.pose.heading)};
}

// The model is of a nearly constant velocity. Both axes have the same covariance.
void Tracker::correct_by_position(Estimate& estimate, const ObservedActor& detection, double elapsed) const {
  constexpr double known_spread = 0.5;  // m/s
  ObservedActor& actor = estimate.actor;
  const double wander = square(actor.type == ActorType::pedestrian ? speed_wander / 3 : speed_wander) * elapsed;
  const double pp = estimate.position_variance +
                    elapsed * (2 * estimate.covariance + elapsed * (estimate.speed_variance + wander / 3));
  const double pv = estimate.covariance + elapsed * (estimate.speed_variance + wander / 2);
  const double total = pp + square(std::max(settings_.position_noise, least_position_noise));
  const Eigen::Vector2d expected = position_after(actor, elapsed);
  const Eigen::Vector2d miss = detection.footprint.pose.position - expected;
  const Eigen::Vector2d velocity = actor.speed * unit_vector(actor.footprint.pose.heading) + pv / total * miss;
  estimate.position_variance = pp * (1 - pp / total);
  estimate.covariance = pv * (1 - pp / total);
  estimate.speed_variance += wander - square(pv) / total;
  // A box's heading is its axis, along which it moves. A disk's is the way that it goes.
  const double heading =
      detection.footprint.shape.is_circle() ? std::atan2(velocity.y(), velocity.x()) : detection.footprint.pose.heading;
  actor.footprint = {{expected + pp / total * miss, heading}, detection.footprint.shape};
  actor.speed = velocity.dot(unit_vector(heading));
  if (!detection.footprint.shape.is_circle() && actor.speed < -known_spread) {
    actor.footprint.pose.heading = wrap_angle(heading + pi);
    actor.speed = -actor.speed;
  }
  actor.motion_known = actor.motion_known || estimate.speed_variance < square(speed_spread(actor.type) / 3);
}

void Tracker::correct(Estimate& estimate, const ObservedActor& detection, double elapsed) const {
  // People can turn on the spot.
  const double turn_rate = estimate.actor.type == ActorType::pedestrian ? 20 * heading_wander : heading_wander;
  estimate.actor.footprint.pose.position = position_after(estimate.actor, elapsed);
  estimate.position_variance += square(position_wander) * elapsed + square(settings_.speed_noise * elapsed);
  estimate.speed_variance += square(speed_wander) * elapsed;
  estimate.heading_variance += square(turn_rate) * elapsed;
  estimate.covariance = 0;

  Pose& pose = estimate.actor.footprint.pose;
  const Pose& seen = detection.footprint.pose;
  const auto blend = [](double gain, double measured, double surprise) { return measured - (1 - gain) * surprise; };
  const Eigen::Vector2d miss = seen.position - pose.position;
  pose.position = seen.position - (1 - kalman_gain(estimate.position_variance, settings_.position_noise)) * miss;
  pose.heading = blend(kalman_gain(estimate.heading_variance, settings_.heading_noise), seen.heading,
                       wrap_angle(seen.heading - pose.heading));
  const double last_speed = estimate.actor.speed;
  estimate.actor.speed =
      blend(kalman_gain(estimate.speed_variance, settings_.speed_noise), detection.speed, detection.speed - last_speed);
  estimate.actor.footprint.shape = detection.footprint.shape;
  estimate.actor.indicator = detection.indicator;

  // The noisier the speeds, the longer their changes are averaged.
  const double averaging_time = 0.1 + 1.5 * settings_.speed_noise;
  double& acceleration = estimate.actor.acceleration;
  if (elapsed > 0)
    acceleration += ((estimate.actor.speed - last_speed) - acceleration * elapsed) / (averaging_time + elapsed);
}

// Both means forget exponentially, and weigh only the time for which the actor has been tracked.
void Tracker::remember(Estimate& estimate, double elapsed) {
  ObservedActor& actor = estimate.actor;
  const Pose& pose = actor.footprint.pose;
  const Eigen::Vector2d velocity = actor.speed * unit_vector(pose.heading);
  actor.tracked_time += elapsed;
  const auto gain = [&](double memory) {
    return std::expm1(-elapsed / memory) / std::expm1(-actor.tracked_time / memory);
  };
  estimate.mean_squared_lag = std::lerp(estimate.mean_squared_lag, (estimate.mean_velocity - velocity).squaredNorm(),
                                        gain(unsteadiness_memory));
  estimate.mean_velocity += gain(velocity_memory) * (velocity - estimate.mean_velocity);
  actor.tracked_time = rounded(actor.tracked_time);
  actor.velocity_lag = (pose.rotation().transpose() * (estimate.mean_velocity - velocity)).unaryExpr(&rounded);
  actor.unsteadiness = rounded(std::sqrt(estimate.mean_squared_lag));
}

// The nearest pairs go first, each within a gate that grows while a track is not seen.
std::vector<std::string> Tracker::associate(std::span<const ObservedActor* const> detections, double time) {
  std::vector<std::string> ids;
  std::vector<std::tuple<double, std::size_t, const std::string*>> pairs;
  for (const ObservedActor* detection : detections) {
    ids.push_back(detection->id);
    if (!detection->id.empty()) continue;
    for (const auto& [id, estimate] : estimates_) {
      const ObservedActor& actor = estimate.actor;
      if (estimate.is_named || actor.type != detection->type) continue;
      const double elapsed = time - estimate.last_seen;
      const double miss = (detection->footprint.pose.position - position_after(actor, elapsed)).norm();
      const double stray = actor.motion_known ? speed_wander : 3 * speed_spread(actor.type);
      if (miss <=
          actor.footprint.shape.reach() + 4 * settings_.position_noise + stray * std::min(std::abs(elapsed), 1.0))
        pairs.emplace_back(miss, ids.size() - 1, &id);
    }
  }
  std::ranges::stable_sort(pairs, {}, [](const auto& pair) { return get<0>(pair); });
  std::set<const std::string*> taken;
  for (const auto& [miss, detection, id] : pairs) {
    if (ids[detection].empty() && taken.insert(id).second) ids[detection] = *id;
  }
  for (std::string& id : ids) {
    if (id.empty()) id = "unnamed-" + std::to_string(++unnamed_);
  }
  return ids;
}

Tracker::Estimate& Tracker::take(const ObservedActor& detection, const std::string& id, double time) {
  const auto [entry, is_new] = estimates_.try_emplace(id);
  Estimate& estimate = entry->second;
  const double elapsed = time - estimate.last_seen;
  if (is_new || (detection.motion_known && !estimate.actor.motion_known)) {
    const double first_seen = is_new ? time : estimate.first_seen;
    estimate = first_estimate(detection, time);
    estimate.first_seen = first_seen;
    estimate.actor.id = id;
    estimate.is_named = !detection.id.empty();
    return estimate;
  }
  if (elapsed < 0) return estimate;  // a later one has overtaken it
  const bool was_known = estimate.actor.motion_known;
  detection.motion_known ? correct(estimate, detection, elapsed) : correct_by_position(estimate, detection, elapsed);
  if (!was_known) estimate.mean_velocity = velocity_of(estimate.actor);
  if (elapsed > 0 && was_known) remember(estimate, elapsed);
  estimate.last_seen = time;
  estimate.missed_time = 0;
  return estimate;
}

// Outside the opening, to be missed says nothing. There a thing that stands is kept while it is near, and anyone else
// for a few times as long as usual.
bool Tracker::is_lost(Estimate& estimate, const Observation& detections) const {
  constexpr double same_time = 1e-9;
  constexpr double near = 20;  // m
  const ObservedActor& actor = estimate.actor;
  const double unseen = detections.time - estimate.received;
  if (unseen <= same_time) return false;
  if (!can_miss_) return true;
  const Pose eye = settings_.view().eye_on(detections.ego.pose);
  const Eigen::Vector2d way = position_after(actor, unseen) - eye.position;
  if (settings_.view().faces(eye, way)) estimate.missed_time += detections.time - time_;
  // Where some detections are false, a track that is reported is trusted for no longer than it has been seen.
  const double seen_time = estimate.last_seen - estimate.first_seen;
  const double memory =
      settings_.false_rate > 0 && seen_time > 0 ? std::min(settings_.memory, seen_time) : settings_.memory;
  const bool stays = actor.type != ActorType::pedestrian && std::abs(actor.speed) < still + 2 * settings_.speed_noise &&
                     way.norm() < near && memory > 0;
  return estimate.missed_time > memory + same_time || (!stays && unseen > 3 * memory + same_time);
}

Observation Tracker::update(const Observation& detections) {
  std::map<double, std::vector<const ObservedActor*>> frames;  // by their times
  for (const ObservedActor& detection : detections.actors)
    frames[detections.time - detection.unseen_time].push_back(&detection);
  for (const auto& [time, frame] : frames) {
    const std::vector<std::string> ids = associate(frame, time);
    for (std::size_t k = 0; k < ids.size(); ++k) take(*frame[k], ids[k], time).received = detections.time;
  }
  for (auto entry = estimates_.begin(); entry != estimates_.end();)
    entry = is_lost(entry->second, detections) ? estimates_.erase(entry) : std::next(entry);
  time_ = detections.time;

  Observation tracked{time_, detections.ego, {}, detections.via_passed, detections.signals};
  tracked.scan = detections.scan;
  for (const auto& [id, estimate] : estimates_) {
    if (settings_.false_rate > 0 && estimate.last_seen == estimate.first_seen) continue;
    ObservedActor& actor = tracked.actors.emplace_back(estimate.actor);
    actor.side_speed = 0;
    actor.unseen_time = std::min(time_, estimate.received + 3 * settings_.memory) - estimate.last_seen;
    // A speed that is within the noise would make a parked car wander.
    if (!actor.motion_known ||
        std::abs(actor.speed) < 2 * std::min(settings_.speed_noise, std::sqrt(estimate.speed_variance)))
      actor.speed = 0;
    actor.footprint.pose.position = position_after(actor, actor.unseen_time);
  }
  for (ObservedActor& actor : tracked.actors) actor.group_lag = group_lag_of(actor, tracked.actors);
  return tracked;
}

// Another of its type counts by a Gaussian in their distance and in the difference of their velocities.
Eigen::Vector2d group_lag_of(const ObservedActor& actor, std::span<const ObservedActor> others) {
  constexpr double near = 1.5;   // m
  constexpr double alike = 0.4;  // m/s
  const Pose& pose = actor.footprint.pose;
  Eigen::Vector2d sum = Eigen::Vector2d::Zero();
  double total = 1;
  for (const ObservedActor& other : others) {
    const double apart = (other.footprint.pose.position - pose.position).squaredNorm() / square(near);
    if (apart > 9 || other.type != actor.type || !other.motion_known || other.id == actor.id) continue;
    const Eigen::Vector2d difference =
        other.speed * unit_vector(other.footprint.pose.heading - pose.heading) - Eigen::Vector2d(actor.speed, 0);
    const double weight = std::exp(-(apart + difference.squaredNorm() / square(alike)) / 2);
    sum += weight * difference;
    total += weight;
  }
  return (sum / total).unaryExpr(&rounded);
}

MotionModels allowing_for(const SensorSettings& sensor, double period, MotionModels models) {
  const auto widen = [&](double& spread, double noise, double wander) {
    spread = std::hypot(spread, settled_noise(noise, wander, period));
  };
  for (MotionModel& model : models) {
    widen(model.position_noise, sensor.position_noise, position_wander);
    widen(model.speed_noise, sensor.speed_noise, speed_wander);
    widen(model.heading_noise, sensor.heading_noise, heading_wander);
  }
  return models;
}

}  // namespace riskway
