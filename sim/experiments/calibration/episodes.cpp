#include "sim/experiments/calibration/episodes.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "planner/base/random.hpp"

namespace riskway {
namespace {

struct Crossing {
  double time = 0;
  Eigen::Vector2d start;
  Eigen::Vector2d goal;
};

bool is_worth_driving(const Crossing& crossing, double speed, std::span<const Actor> actors) {
  constexpr double step = 0.2;       // s
  constexpr double free_time = 2;    // s
  constexpr double free_room = 1.3;  // m
  constexpr double half_width = 0.25;
  const double length = (crossing.goal - crossing.start).norm();
  if (!Range{7, 12}.holds(length)) return false;
  bool meets_someone = false;
  for (const Actor& actor : actors) {
    const auto& track = std::get<Track>(actor.motion);
    if (track.back().time < crossing.time || track.front().time > crossing.time + length / speed) continue;
    for (int k = 0; k * step * speed <= length; ++k) {
      const std::optional<ObservedActor> there = actor_at(actor, crossing.time + k * step);
      if (!there) continue;
      const auto gap = [&](const Eigen::Vector2d& point) { return clearance({{point, 0}, {}}, there->footprint); };
      if (k * step <= free_time && gap(crossing.start) < free_room) return false;
      meets_someone = meets_someone ||
                      gap(crossing.start + k * step * speed / length * (crossing.goal - crossing.start)) < half_width;
    }
  }
  return meets_someone;
}

}  // namespace

std::vector<std::string> crossing_robot(double speed) {
  return {fmt::format(
      "ego.vehicle={{length=0.8, width=0.5, wheelbase=0.5, max_speed={}, max_acceleration=1.5, max_braking=2, "
      "max_steering_deg=46, max_steering_rate_deg=115}}",
      std::max(1.5, speed))};
}

std::vector<Episode> draw_crossings(const Scenario& recorded, double speed, int count, std::uint64_t seed) {
  constexpr int tries_for_each = 2000;
  std::vector<const TrackPoint*> samples;
  for (const Actor& actor : recorded.actors) {
    for (const TrackPoint& point : std::get<Track>(actor.motion)) samples.push_back(&point);
  }
  std::mt19937_64 stream = random_stream(seed, "crossings", "");
  const auto sample = [&] {
    return *samples.at(static_cast<std::size_t>(draw_uniform(stream) * static_cast<double>(samples.size())));
  };
  std::vector<Episode> episodes;
  for (int tries = 0;
       !samples.empty() && std::ssize(episodes) < count && tries < tries_for_each * (1 + std::ssize(episodes));
       ++tries) {
    const Crossing crossing{sample().time, sample().position, sample().position};
    if (!is_worth_driving(crossing, speed, recorded.actors)) continue;
    const auto& [time, start, goal] = crossing;
    episodes.push_back(
        {fmt::format("crossing-{}", episodes.size() + 1),
         {fmt::format("duration={:.0f}", std::ceil(52 / speed - 1e-9)), fmt::format("recording.start={:.3f}", time),
          fmt::format("ego.position=[{:.2f}, {:.2f}]", start.x(), start.y()),
          fmt::format("ego.heading_deg={:.2f}", std::atan2(goal.y() - start.y(), goal.x() - start.x()) / degree),
          fmt::format("ego.cruise_speed={}", speed), fmt::format("goal.position=[{:.2f}, {:.2f}]", goal.x(), goal.y()),
          "goal.radius=0.5"}});
  }
  return episodes;
}

std::vector<Episode> list_takeovers(const Scenario& recorded) {
  constexpr double shortest = 12;  // m
  std::vector<Episode> episodes;
  for (const Actor& actor : recorded.actors) {
    const auto& track = std::get<Track>(actor.motion);
    if (actor.type == ActorType::pedestrian || (track.back().position - track.front().position).norm() < shortest)
      continue;
    const auto touches = [&](const TrackPoint& point) {
      const Footprint own = actor_at(actor, point.time).value_or(ObservedActor()).footprint;
      return std::ranges::any_of(recorded.actors, [&](const Actor& other) {
        const std::optional<ObservedActor> there = &other != &actor ? actor_at(other, point.time) : std::nullopt;
        return there && clearance(own, there->footprint) == 0;
      });
    };
    if (std::ranges::any_of(track, touches)) continue;
    std::ostringstream id;
    id << toml::value(actor.id);
    episodes.push_back({fmt::format("takeover-{}", episodes.size() + 1), {"recording.ego=" + id.str()}});
  }
  return episodes;
}

}  // namespace riskway
