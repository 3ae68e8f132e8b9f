#include "sim/experiments/calibration/recorded_claims.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "planner/geometry/sweep.hpp"
#include "planner/model/arrival.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

/// The plan starts at the time `start`.
bool touches_within(const Plan& plan, const Vehicle& vehicle, const Actor& actor, double start, double duration) {
  constexpr double least_step = 0.005;  // s
  double closing = top_speed(actor) + 1e-3;
  double fastest = 0;
  for (const VehicleState& state : plan.states) fastest = std::max(fastest, state.ground_speed());
  closing += 2 * fastest + vehicle.footprint().reach() * (vehicle.turns_on_the_spot() ? vehicle.max_yaw_rate : 0);
  const auto gap_at = [&](double time) {
    const std::optional<ObservedActor> there = actor_at(actor, start + time);
    if (!there) return std::numeric_limits<double>::infinity();
    return clearance({planned_state(plan, vehicle, time).pose, vehicle.footprint()}, there->footprint);
  };
  return first_contact({0, duration}, closing, least_step, gap_at).has_value();
}

class ClaimJudge {
 public:
  explicit ClaimJudge(const Scenario& scenario)
      : scenario_(scenario),
        source_(scenario.recording ? scenario.recording->file : scenario.name),
        auditor_(prediction_setup(scenario)) {
    for (const Actor& actor : scenario.actors) {
      if (std::holds_alternative<Track>(actor.motion)) recorded_[actor.id] = &actor;
    }
  }

  RecordedClaim judge(const CycleRecord& record, const Audit& audit) {
    const Plan& plan = record.decision.plan;
    Observation start = record.observation;
    start.time += scenario_.sensor.delay;
    start.ego = plan.states.front();
    const double planned =
        std::min(scenario_.planner.audited_time(), plan.step * static_cast<double>(plan.controls.size()));
    const double end = time_to_goal(plan, scenario_.task, start.time, planned, start.via_passed);
    RecordedClaim claim;
    for (const ObservedActor& seen : start.actors) {
      if (!recorded_.contains(seen.id)) continue;
      const Actor& actor = *recorded_.at(seen.id);
      const double stays = std::get<Track>(actor.motion).back().time - start.time;
      const double logged = probability_of(seen.id, audit);
      ActorClaim own{std::hash<std::string>()(source_ + seen.id), seen.type != ActorType::pedestrian, logged, logged};
      (own.is_vehicle ? claim.sees_vehicles : claim.sees_people) = true;
      double until = end;
      if (stays < end) {
        Plan shortened = plan;
        shortened.controls.resize(static_cast<std::size_t>(std::max(0.0, stays / plan.step + 1e-6)));
        shortened.states.resize(shortened.controls.size() + 1);
        until = plan.step * static_cast<double>(shortened.controls.size());
        const auto prediction = std::ranges::find(record.predictions, seen.id, &Prediction::actor_id);
        if (logged > 0)
          own.probability = probability_of(
              seen.id, auditor_.audit(shortened, start, std::span(prediction, 1), "record", audit.samples));
      }
      own.touches = until > 0 && touches_within(plan, scenario_.task.vehicle, actor, start.time, until);
      if (logged > 0 || own.touches) claim.actors.push_back(own);
    }
    return claim;
  }

 private:
  static double probability_of(const std::string& id, const Audit& audit) {
    const auto found = std::ranges::find(audit.actors, id, &ActorProbability::actor_id);
    return found != audit.actors.end() ? found->probability : 0;
  }

  const Scenario& scenario_;
  std::string source_;
  Auditor auditor_;
  std::map<std::string, const Actor*> recorded_;
};

}  // namespace

ClaimedRun claims_of_run(const Scenario& scenario, double spacing) {
  ClaimJudge judge(scenario);
  ClaimedRun run;
  const auto stride = std::max<std::int64_t>(1, std::llround(spacing / scenario.planner.period));
  const auto on_cycle = [&](const CycleRecord& record) {
    if (record.index % stride == 0 && record.audit && !record.decision.plan.controls.empty())
      run.claims.push_back(judge.judge(record, *record.audit));
  };
  const Summary summary = run_closed_loop(scenario, {.on_state = {}, .on_cycle = on_cycle, .whole_maps = false});
  run.outcome = summary.outcome;
  run.run_risk = summary.run_risk.probability;
  return run;
}

}  // namespace riskway
