#include "sim/world/replay_clock.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/range.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

constexpr double replay_braking = 3;   // m/s^2
constexpr double replay_moment = 0.2;  // s

/// Over the next moment, and never quite 0.
double recorded_speed(const Actor& actor, double time) {
  const std::optional<ObservedActor> from = actor_at(actor, time);
  const std::optional<ObservedActor> to = actor_at(actor, time + replay_moment);
  return std::max(
      0.05, from && to ? (to->footprint.pose.position - from->footprint.pose.position).norm() / replay_moment : 0);
}

struct PathSample {
  double way = 0;
  Pose pose;
  Eigen::Vector2d direction;
};

/// Of the recording from `time` on, for `reach` metres or 10 s.
std::vector<PathSample> path_ahead(const Track& track, double time, Pose pose, double reach) {
  constexpr double spacing = 0.3;  // m
  constexpr double longest = 10;   // s
  std::vector<PathSample> samples;
  double way = 0;
  for (auto point = std::ranges::upper_bound(track, time, {}, &TrackPoint::time);
       point != track.end() && !point->is_jump && point->time < time + longest; ++point) {
    const Eigen::Vector2d direction = (point->position - pose.position).normalized();
    for (; (point->position - pose.position).norm() >= spacing; samples.push_back({way, pose, direction})) {
      if (way > reach) return samples;
      way += spacing;
      pose = {pose.position + spacing * direction, point->heading.value_or(pose.heading)};
    }
  }
  return samples;
}

/// Gipps' safe speed, with a gap and a reaction so short that recorded traffic seldom feels it.
double safe_speed(const Actor& actor, double time, const ObservedActor& self, double speed,
                  std::span<const ObservedActor* const> others) {
  constexpr double reaction = 0.3;  // s
  constexpr double side_gap = 0.1;  // m
  const auto& [pose, shape] = self.footprint;
  const double gap = std::min(1.0, shape.length() / 2);
  const double reach = 2 * gap + reaction * speed + square(speed) / (2 * replay_braking);
  std::optional<std::vector<PathSample>> path;
  double safe = std::numeric_limits<double>::infinity();
  for (const ObservedActor* other : others) {
    const Eigen::Vector2d toward = other->footprint.pose.position - pose.position;
    if (other->id == self.id || toward.norm() > reach + shape.reach() + other->footprint.shape.reach()) continue;
    if (!path) path = path_ahead(std::get<Track>(actor.motion), time, pose, reach);
    if (path->empty() || toward.dot(path->front().direction) < 0) continue;
    const auto contact = std::ranges::find_if(
        *path, [&](const PathSample& sample) { return clearance({sample.pose, shape}, other->footprint) < side_gap; });
    if (contact == path->end()) continue;
    const double leader = std::max(0.0, velocity_of(*other).dot(contact->direction));
    const double room = 2 * replay_braking * (contact->way - gap) + square(leader);
    safe =
        std::min(safe, std::sqrt(square(replay_braking * reaction) + std::max(0.0, room)) - replay_braking * reaction);
  }
  return safe;
}

}  // namespace

std::optional<ObservedActor> ReplayClock::advance(const Actor& actor, double time, double step,
                                                  std::span<const ObservedActor* const> others) {
  constexpr Range changes{-8, 2.5};  // m/s^2, on top of the recorded ones
  lag_ = lag_at(time) > 1e-9 ? lag_at(time) : 0;
  since_ = time;
  const double now = time - lag_;
  const std::optional<ObservedActor> self = actor_at(actor, now);
  const std::optional<ObservedActor> soon = actor_at(actor, now + replay_moment);
  if (!soon) {
    rate_ = std::min(rate_, 1.0);
    return std::nullopt;
  }
  if (!self) {
    const auto is_there = [&](const ObservedActor* other) {
      return clearance(soon->footprint, other->footprint) < soon->footprint.shape.half_length / 2;
    };
    const double speed = recorded_speed(actor, now + replay_moment);
    rate_ = std::ranges::any_of(others, is_there)
                ? 0
                : std::clamp(safe_speed(actor, now + replay_moment, *soon, speed, others) / speed, 0.0, 1.0);
    return rate_ > 0 && is_behind() ? soon : std::nullopt;
  }
  const double recorded = recorded_speed(actor, now);
  const double wanted =
      std::min({fastest, 1.02 + lag_, safe_speed(actor, now, *self, fastest * recorded, others) / recorded});
  rate_ = std::clamp(wanted, rate_ + changes.low * step / recorded, rate_ + changes.high * step / recorded);
  rate_ = std::clamp(rate_, 0.0, 1 + lag_ / step);
  return std::nullopt;
}

}  // namespace riskway
