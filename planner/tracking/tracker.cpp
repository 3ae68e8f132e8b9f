#include "planner/tracking/tracker.hpp"

#include <cmath>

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

}  // namespace

void Tracker::coast(Estimate& estimate, double elapsed) const {
  Pose& pose = estimate.actor.footprint.pose;
  pose.position += estimate.actor.speed * elapsed * unit_vector(pose.heading);
  estimate.position_variance += square(position_wander) * elapsed + square(settings_.speed_noise * elapsed);
  estimate.speed_variance += square(speed_wander) * elapsed;
  // People can turn on the spot.
  const double turn_rate = estimate.actor.type == ActorType::pedestrian ? 20 * heading_wander : heading_wander;
  estimate.heading_variance += square(turn_rate) * elapsed;
}

void Tracker::correct(Estimate& estimate, const ObservedActor& detection) const {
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
  const double elapsed = time_ - estimate.last_seen;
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

Observation Tracker::update(const Observation& detections) {
  for (auto& [id, estimate] : estimates_) coast(estimate, detections.time - time_);
  time_ = detections.time;
  for (const ObservedActor& detection : detections.actors) {
    const auto [entry, is_new] = estimates_.try_emplace(detection.id);
    Estimate& estimate = entry->second;
    if (is_new || !estimate.actor.motion_known) {
      estimate = {detection,
                  time_,
                  square(settings_.position_noise),
                  square(settings_.speed_noise),
                  square(settings_.heading_noise),
                  detection.speed * unit_vector(detection.footprint.pose.heading)};
    } else {
      correct(estimate, detection);
      if (time_ > estimate.last_seen) remember(estimate, time_ - estimate.last_seen);
      estimate.last_seen = time_;
    }
  }
  const double memory = settings_.can_miss() ? settings_.memory : 0;
  std::erase_if(estimates_, [&](const auto& entry) { return time_ - entry.second.last_seen > memory + 1e-9; });

  Observation tracked{time_, detections.ego, {}, detections.via_passed, detections.signals};
  for (const auto& [id, estimate] : estimates_) {
    ObservedActor& actor = tracked.actors.emplace_back(estimate.actor);
    actor.side_speed = 0;
    actor.unseen_time = time_ - estimate.last_seen;
    // A speed that is within the noise would make a parked car wander.
    if (std::abs(actor.speed) < 2 * std::min(settings_.speed_noise, std::sqrt(estimate.speed_variance)))
      actor.speed = 0;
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
