#include "sim/experiments/calibration/recorded_moments.hpp"

#include <algorithm>
#include <cmath>

#include "planner/tracking/tracker.hpp"

namespace riskway {
namespace {

/// Null if none is within a quarter of a second. The later of two wins.
const TrackPoint* sample_near(const Track& track, double time) {
  auto found = std::ranges::lower_bound(track, time, {}, &TrackPoint::time);
  if (found == track.end() || (found != track.begin() && time - (found - 1)->time < found->time - time - 1e-6)) --found;
  return std::abs(found->time - time) < 0.25 ? &*found : nullptr;
}

}  // namespace

std::vector<const Actor*> recorded_actors(const Scenario& scenario, Half half) {
  std::vector<const Actor*> actors;
  for (const Actor& actor : scenario.actors) {
    if (std::holds_alternative<Track>(actor.motion)) actors.push_back(&actor);
  }
  std::ranges::stable_sort(actors, {}, [](const Actor* actor) { return std::get<Track>(actor->motion).front().time; });
  std::vector<const Actor*> taken;
  for (std::size_t k = 0; k < actors.size(); ++k) {
    const std::array is_in{true, k < actors.size() / 2, k >= actors.size() / 2, k % 2 == 0, k % 2 == 1};
    if (is_in.at(static_cast<std::size_t>(half))) taken.push_back(actors[k]);
  }
  return taken;
}

std::vector<RecordedMoment> moments_of(const Actor& actor, std::span<const Actor> scene, double spacing) {
  const double period = PlannerSettings().period;
  const auto& track = std::get<Track>(actor.motion);
  Tracker tracker{SensorSettings()};
  // The predictor leaves out those who are far from the ego, so the ego stands where the actor is.
  const auto observe = [&](double time) {
    const ObservedActor state = actor_at(actor, time).value_or(ObservedActor());
    return tracker.update({time, {{state.footprint.pose.position, 0}}, {state}});
  };
  std::vector<RecordedMoment> moments;
  double next_time = track.front().time;
  double last_time = next_time;
  for (const TrackPoint& point : track) {
    // The tracker looks between two samples too, as in a run.
    const int looks = static_cast<int>(std::min(100.0, std::round((point.time - last_time) / period)));
    for (int k = 1; k < looks; ++k) observe(std::lerp(last_time, point.time, 1.0 * k / looks));
    last_time = point.time;
    RecordedMoment moment{observe(point.time), {}};
    if (point.time < next_time || !moment.actor().motion_known) continue;
    for (int ahead = 0; ahead < std::ssize(coverage_times); ++ahead) {
      if (const TrackPoint* truth = sample_near(track, point.time + coverage_times[ahead]))
        moment.later.push_back({ahead, truth->time - point.time, truth->position});
    }
    if (moment.later.empty() || moment.later.front().ahead > 0) continue;
    next_time = point.time + spacing - 1e-6;
    std::vector<ObservedActor> others;
    for (const Actor& other : scene) {
      if (std::optional<ObservedActor> there = actor_at(other, point.time)) others.push_back(std::move(*there));
    }
    moment.seen.actors.front().group_lag = group_lag_of(moment.actor(), others);
    moments.push_back(std::move(moment));
  }
  return moments;
}

}  // namespace riskway
