#include "sim/experiments/calibration/plan_claims.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>

#include "planner/base/random.hpp"
#include "riskmap/risk_measures.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

/// Nothing but a contact ends it, and only those are in it whom the predictor did not rule out.
FixedPlan fixed_plan_from(const Scenario& source, const CycleRecord& record) {
  FixedPlan fixed{source, record.decision.plan, record.observation.time};
  Scenario& scenario = fixed.scenario;
  scenario.duration = scenario.planner.audited_time();
  scenario.ego = fixed.plan.states.front();
  scenario.task.route.reset();
  scenario.task.goal = {scenario.ego.pose.position + Eigen::Vector2d(1e6, 0)};
  scenario.dynamics = {};
  scenario.sensor = {};
  scenario.events.clear();
  scenario.openscenario.reset();
  scenario.actors.clear();
  for (const ObservedActor& actor : record.observation.actors) {
    if (std::ranges::count(record.predictions, actor.id, &Prediction::actor_id) == 0) continue;
    scenario.actors.push_back(
        {actor.id, actor.type, actor.footprint.shape, ConstantVelocity{actor.footprint.pose, actor.speed}});
    scenario.actors.back().behaviour.kind = BehaviourKind::random;
  }
  return fixed;
}

/// The model takes a position to be observed with an error, so the true one is drawn round it.
bool touches_in_replay(const FixedPlan& fixed, std::int64_t seed) {
  Scenario scenario = fixed.scenario;
  scenario.seed = seed;
  // The claim is about the predicted world, so here the truth follows the prediction.
  scenario.traffic.prediction = scenario.prediction;
  scenario.traffic.manoeuvre_duration = scenario.planner.horizon.duration;
  std::mt19937_64 stream = random_stream(seed, "true positions", "");
  for (Actor& actor : scenario.actors) {
    const double noise = scenario.prediction.models.at(static_cast<std::size_t>(actor.type)).position_noise;
    for (double& coordinate : std::get<ConstantVelocity>(actor.motion).start.position) {
      coordinate += noise * draw_normal(stream);
    }
  }
  World world(world_setup(std::move(scenario)));
  for (std::size_t k = 0; k < fixed.plan.controls.size(); ++k) {
    world.advance(fixed.plan.controls[k], static_cast<double>(k + 1) * fixed.plan.step);
  }
  return world.outcome() == Outcome::collision;
}

double paper_integral(const FixedPlan& fixed, std::span<const Prediction> predictions) {
  std::vector<PathPoint> path;
  path.reserve(fixed.plan.states.size());
  for (const VehicleState& state : fixed.plan.states) {
    path.push_back({static_cast<double>(path.size()) * fixed.plan.step, state.pose.position});
  }
  double total = 0;
  for (const Prediction& prediction : predictions) {
    const double radius = (fixed.scenario.task.vehicle.length + prediction.shape.length()) / 2;
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres)
      total += exposure(std::span(&manoeuvre.map, 1), path, radius);
  }
  return total;
}

/// A plan as a planner would see it.
struct PlanAuditor {
  explicit PlanAuditor(const FixedPlan& fixed)
      : plan(fixed.plan),
        start(World(world_setup(fixed.scenario)).snapshot()),
        auditor(prediction_setup(fixed.scenario)) {
    make_scenario_predictor(fixed.scenario, prediction_setup(fixed.scenario))->predict(start, predictions);
  }

  Audit audit(std::string_view draw, int samples) { return auditor.audit(plan, start, predictions, draw, samples); }

  Plan plan;
  Observation start;
  Auditor auditor;
  std::vector<Prediction> predictions;
};

}  // namespace

std::vector<FixedPlan> collect_plans(std::span<const Scenario> scenarios, const ClaimOptions& options) {
  constexpr std::array budgets{0.02, 0.1, 0.4, 0.9};
  constexpr double tolerance = 1.1;
  // They thin out toward the lowest, which need by far the most replays. Both ends lie just outside the range.
  const auto target = [&](int k) {
    const double lowest = options.lowest / tolerance;
    return lowest *
           std::pow(tolerance * options.highest / lowest, std::pow(k / std::max(1.0, options.plans - 1.0), 0.7));
  };
  std::vector<std::optional<FixedPlan>> found(options.plans);
  const auto is_open = [](const std::optional<FixedPlan>& plan) { return !plan; };
  for (int run = 0; run < 10 * options.plans && std::ranges::any_of(found, is_open); ++run) {
    Scenario scenario = scenarios[run % scenarios.size()];
    scenario.seed = options.seed + run;
    scenario.planner.budget.plan = budgets.at(run / scenarios.size() % budgets.size());
    bool has_given = false;  // one plan from each run
    const auto on_cycle = [&](const CycleRecord& record) {
      if (has_given || !record.audit || record.audit->probability == 0) return;
      FixedPlan fixed = fixed_plan_from(scenario, record);
      const double probability = PlanAuditor(fixed).audit("collecting", 100'000).probability;
      for (int k = 0; k < options.plans && !has_given; ++k) {
        has_given = !found[k] && std::abs(std::log(probability / target(k))) < std::log(tolerance);
        if (has_given) found[k] = fixed;
      }
    };
    run_closed_loop(scenario, {.on_state = {}, .on_cycle = on_cycle, .whole_maps = false});
  }
  std::vector<FixedPlan> plans;
  for (std::optional<FixedPlan>& plan : found) {
    if (plan) plans.push_back(std::move(*plan));
  }
  return plans;
}

ClaimCheck check_claim(const FixedPlan& fixed, const ClaimOptions& options) {
  constexpr int cheap_audits = 400;
  PlanAuditor auditor(fixed);
  const Audit claim = auditor.audit("claim", 2'000'000);
  ClaimCheck check{fixed.scenario.name, fixed.time, {claim.probability, claim.lower, claim.upper}, {}};
  check.paper_integral = paper_integral(fixed, auditor.predictions);
  check.replays = std::max<std::int64_t>(
      options.least_replays, std::llround(options.contacts / std::max(claim.probability, options.lowest / 2)));

  const auto first_seed = static_cast<std::int64_t>(random_stream(fixed.scenario.seed, "replays", "")() >> 2U);
  std::atomic<std::int64_t> contacts = 0;
  tbb::parallel_for(std::int64_t{0}, check.replays, [&](std::int64_t k) {
    if (touches_in_replay(fixed, first_seed + k)) ++contacts;
  });
  check.observed = binomial_estimate(static_cast<double>(contacts), static_cast<double>(check.replays));

  for (int k = 0; k < cheap_audits; ++k) {
    const Audit cheap = auditor.audit(std::to_string(k), PlannerSettings().audit.samples);
    if (Range{cheap.lower, cheap.upper}.holds(check.observed.value)) check.interval_coverage += 1.0 / cheap_audits;
  }
  return check;
}

}  // namespace riskway
