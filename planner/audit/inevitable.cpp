#include <algorithm>
#include <limits>
#include <utility>

#include "planner/audit/auditor.hpp"
#include "planner/audit/contact_count.hpp"
#include "planner/audit/fixed_contact.hpp"
#include "planner/model/arrival.hpp"
#include "planner/model/harm.hpp"

namespace riskway {
namespace {

/// A future in which no escape has worked so far.
struct Doomed {
  std::int64_t sample = 0;
  double mass = 0;
  double injury = 0;
};

/// With the velocity that it has now, which changes little until a contact that cannot be avoided.
CrashBody body_of(const Prediction& prediction, const Observation& observation) {
  const auto actor = std::ranges::find(observation.actors, prediction.actor_id, &ObservedActor::id);
  if (actor != observation.actors.end()) return crash_body_of(*actor);
  return {protection_of(prediction.type, prediction.shape), usual_mass(prediction.type, prediction.shape)};
}

double injury_at(const Plan& escape, const Vehicle& vehicle, double time, const CrashBody& other) {
  return injury_risk(crash_body_of(vehicle, planned_state(escape, vehicle, time)), other);
}

/// In the order of the samples.
std::vector<Doomed> doomed_in(const ActorCount& count, const Plan& escape, const Vehicle& vehicle,
                              const CrashBody& other) {
  std::vector<Doomed> doomed;
  double last_time = -1;
  double injury = 0;
  for (const auto& [sample, mass, time] : count.samples) {
    if (std::exchange(last_time, time) != time) injury = injury_at(escape, vehicle, time, other);
    doomed.push_back({sample, mass, injury});
  }
  std::ranges::sort(doomed, {}, &Doomed::sample);
  return doomed;
}

/// Those of `before` that are also in `now`. Both are sorted.
std::vector<Doomed> in_both(std::span<const Doomed> before, std::span<const Doomed> now) {
  std::vector<Doomed> both;
  for (const Doomed& one : before) {
    const auto same = std::ranges::lower_bound(now, one.sample, {}, &Doomed::sample);
    if (same != now.end() && same->sample == one.sample)
      both.push_back({one.sample, one.mass, std::min(one.injury, same->injury)});
  }
  return both;
}

}  // namespace

std::vector<InevitableContact> Auditor::inevitable(std::span<const Plan> escapes, const Observation& observation,
                                                   std::span<const Prediction> predictions, std::string_view draw,
                                                   int samples) const {
  const Vehicle& vehicle = setup_.task.vehicle;
  std::vector<const Prediction*> threats;
  for (const Prediction& prediction : predictions) threats.push_back(&prediction);
  std::vector<std::vector<Doomed>> doomed;  // for each threat; none before the first escape
  double at_wall = 1;
  bool has_way = escapes.empty();
  for (const Plan& escape : escapes) {
    const double end = counted_time(escape, observation, setup_.horizon.duration);
    if (const std::optional<FixedContact> contact = first_fixed_contact(escape, setup_.task, end)) {
      at_wall = std::min(at_wall,
                         injury_at(escape, vehicle, contact->time, {.mass = std::numeric_limits<double>::infinity()}));
      continue;
    }
    const std::vector<ActorCount> counts =
        count_contacts(setup_, escape, end, observation, threats, {draw, samples}, true);
    std::vector<const Prediction*> left;
    std::vector<std::vector<Doomed>> still;
    for (std::size_t k = 0; k < threats.size(); ++k) {
      if (counts[k].samples.empty()) continue;
      std::vector<Doomed> now = doomed_in(counts[k], escape, vehicle, body_of(*threats[k], observation));
      if (has_way) now = in_both(doomed[k], now);
      if (now.empty()) continue;
      left.push_back(threats[k]);
      still.push_back(std::move(now));
    }
    has_way = true;
    threats = std::move(left);
    doomed = std::move(still);
    if (threats.empty()) break;
  }
  if (!has_way) return {{nullptr, 1, at_wall}};
  std::vector<InevitableContact> contacts;
  for (std::size_t k = 0; k < doomed.size(); ++k) {
    InevitableContact& contact = contacts.emplace_back(InevitableContact{threats[k]});
    for (const Doomed& one : doomed[k]) {
      contact.probability += one.mass;
      contact.harm += one.mass * one.injury;
    }
  }
  return contacts;
}

}  // namespace riskway
