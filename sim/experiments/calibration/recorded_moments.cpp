#include "sim/experiments/calibration/recorded_moments.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "planner/tracking/tracker.hpp"

namespace riskway {
namespace {

/// Null if none is within a quarter of a second. The later of two wins.
const TrackPoint* sample_near(const Track& track, double time) {
  auto found = std::ranges::lower_bound(track, time, {}, &TrackPoint::time);
  if (found == track.end() || (found != track.begin() && time - (found - 1)->time < found->time - time - 1e-6)) --found;
  return std::abs(found->time - time) < 0.25 ? &*found : nullptr;
}

constexpr double same_time = 1e-6;  // s

const Track& track_of(const Actor* actor) { return std::get<Track>(actor->motion); }

std::vector<double> look_times(std::span<const Actor* const> actors) {
  constexpr double most_between = 100;
  std::vector<double> recorded;
  for (const Actor* actor : actors)
    std::ranges::transform(track_of(actor), std::back_inserter(recorded), &TrackPoint::time);
  std::ranges::sort(recorded);
  std::vector<double> times;
  for (const double time : recorded) {
    const double last = times.empty() ? time : times.back();
    const int looks = static_cast<int>(std::min(most_between, std::round((time - last) / PlannerSettings().period)));
    for (int k = 1; k < looks; ++k) times.push_back(std::lerp(last, time, 1.0 * k / looks));
    if (times.empty() || time > last + same_time) times.push_back(time);
  }
  return times;
}

/// Only at a sample's own time is all that is seen of it from its past.
std::optional<Subject> as_subject(const Track& track, const ObservedActor& seen, double time, double spacing) {
  const auto now = std::ranges::lower_bound(track, time - same_time, {}, &TrackPoint::time);
  const auto period_of = [&](const TrackPoint& point) { return std::floor((point.time + same_time) / spacing); };
  if (now == track.begin() || now == track.end() || now->time > time + same_time || !seen.motion_known)
    return std::nullopt;
  // A track that is too short for the next period counts at its start, or it would be lost.
  const bool is_short = (period_of(*now) + 1) * spacing + coverage_times.front() > track.back().time + same_time &&
                        now - 1 == track.begin();
  if (!is_short && period_of(*now) == period_of(*(now - 1))) return std::nullopt;
  Subject subject{0, seen, {}};
  for (int ahead = 0; ahead < std::ssize(coverage_times); ++ahead) {
    const TrackPoint* truth = sample_near(track, time + coverage_times[ahead]);
    if (truth == nullptr) continue;
    subject.later.push_back({ahead, truth->time - time, truth->position});
    subject.path = {&*now + 1, truth + 1};
  }
  if (subject.later.empty() || subject.later.front().ahead > 0) return std::nullopt;
  return subject;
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

void replay_moments(const Scenario& scenario, Half half, double spacing,
                    const std::function<void(const RecordedMoment&)>& on_moment) {
  constexpr double far_away = 1e4;  // m
  const std::vector<const Actor*> all = recorded_actors(scenario, Half::both);
  const std::vector<const Actor*> chosen = recorded_actors(scenario, half);
  if (chosen.empty()) return;
  std::map<std::string_view, std::size_t> numbers;
  for (std::size_t k = 0; k < chosen.size(); ++k) numbers[chosen[k]->id] = k;
  const VehicleState ego{{track_of(all.front()).front().position + Eigen::Vector2d(0, far_away), 0}};
  Tracker tracker{SensorSettings()};
  std::vector<const Actor*> present;
  auto next = all.begin();
  for (const double time : look_times(all)) {
    for (; next != all.end() && track_of(*next).front().time <= time; ++next) present.push_back(*next);
    std::erase_if(present, [&](const Actor* actor) { return track_of(actor).back().time < time; });
    Observation truth{time, ego, {}, 0, std::vector(scenario.task.map->stop_lines.size(), SignalColour::off)};
    for (const Actor* actor : present) {
      if (std::optional<ObservedActor> there = actor_at(*actor, time)) truth.actors.push_back(std::move(*there));
    }
    RecordedMoment moment{tracker.update(truth), {}};
    for (const ObservedActor& seen : moment.seen.actors) {
      const auto number = numbers.find(seen.id);
      if (number == numbers.end()) continue;
      if (std::optional<Subject> subject = as_subject(track_of(chosen[number->second]), seen, time, spacing))
        moment.subjects.emplace_back(std::move(*subject)).number = number->second;
    }
    on_moment(moment);
  }
}

}  // namespace riskway
