#include "sim/analysis/replay.hpp"

#include <algorithm>

#include "sim/external/programs.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

/// Hands out a full log's maps, cycle after cycle.
class StoredPredictor final : public Predictor {
 public:
  StoredPredictor(RunLog& log, int first_cycle) : log_(log), cycle_(first_cycle) {}

  PredictionTimes predict(const Observation& /*observation*/, std::vector<Prediction>& predictions) override {
    predictions = log_.stored_predictions(cycle_++);
    return {};
  }

  bool take_task(const Task& /*task*/) override { return true; }

 private:
  RunLog& log_;
  int cycle_;
};

/// The largest distance between two plans (m). The log has the states to a millimetre, but the controls exactly.
double deviation_of(const Plan& plan, const Plan& logged, const Vehicle& vehicle) {
  const double step = std::min(plan.step, logged.step);
  const double duration = std::min(plan.step * static_cast<double>(plan.controls.size()),
                                   logged.step * static_cast<double>(logged.controls.size()));
  std::array<VehicleState, 2> states{plan.states.front(), plan.states.front()};
  double deviation = 0;
  for (int k = 0; k < static_cast<int>(std::min(duration / step + 1e-9, 1e5)); ++k) {
    states = {advance(vehicle, states[0], plan.mean_control(k * step, (k + 1) * step), step),
              advance(vehicle, states[1], logged.mean_control(k * step, (k + 1) * step), step)};
    deviation = std::max(deviation, (states[0].pose.position - states[1].pose.position).norm());
  }
  return deviation;
}

/// Checks that the log's own maps can stand in for the predictor of `scenario`, which then needs none.
void take_stored_maps(const RunLog& log, Scenario& scenario) {
  if (!log.has_maps) {
    throw InputError(
        "this run's maps came from an occupancy file or a program, and its log does not hold them; run it "
        "again with --log full, or name the program with --predictor-command");
  }
  const Horizon& horizon = scenario.planner.horizon;
  if (horizon.duration != log.scenario.planner.horizon.duration ||
      horizon.intervals != log.scenario.planner.horizon.intervals) {
    throw InputError("this run's maps come from its log, so its horizon cannot be changed");
  }
  scenario.prediction.kind = PredictionSettings().kind;
}

/// With the task that the ego knew in a cycle.
Scenario scenario_at(const RunLog& log, int start, std::span<const std::string> overrides) {
  const Mission* mission = nullptr;
  std::vector<std::string> discovered;
  for (const LoggedCycle& logged : std::span(log.cycles).first(start + 1)) {
    if (logged.mission) mission = logged.mission.get();
    std::ranges::copy(logged.discovered, std::back_inserter(discovered));
  }
  Scenario tasked = as_known_to_ego(log.scenario, mission, discovered);
  apply_settings(tasked, overrides);
  return tasked;
}

}  // namespace

Replay replay_cycle(RunLog& log, int cycle, std::span<const std::string> overrides, const Programs& programs) {
  Replay replay{log.scenario, {}};
  Scenario& scenario = replay.scenario;
  if (log.cycles.at(cycle).is_scripted)
    throw InputError("the storyboard drove the ego at that time, so there is no plan to explain");
  // The planner was made when the storyboard last handed the ego over.
  int first = cycle;
  while (first > 0 && !log.cycles[first - 1].is_scripted) --first;
  scenario = scenario_at(log, first, overrides);
  const bool has_predictor =
      log.occupancy_actors.empty() && (scenario.prediction.kind != process_kind || !programs.predictor.empty());
  if (!has_predictor) take_stored_maps(log, scenario);
  give_programs(scenario, programs);
  const auto predictor = [&]() -> std::unique_ptr<Predictor> {
    if (has_predictor) return make_scenario_predictor(scenario, planning_setup(scenario));
    return std::make_unique<StoredPredictor>(log, first);
  };
  const auto planner = [&] { return make_ego_planner(scenario); };
  PlanningPipeline pipeline(planning_setup(scenario), scenario.planner, predictor(), planner());
  for (int k = 0; k < first; ++k) {
    if (const std::optional<double>& spent = log.cycles[k].decision.budget_spent) pipeline.carry_over({*spent});
  }
  for (int k = first; k <= cycle; ++k) {
    const LoggedCycle& logged = log.cycles.at(k);
    if (k > first && (logged.mission || !logged.discovered.empty())) {
      scenario.task = scenario_at(log, k, overrides).task;
      pipeline.take_task(planning_setup(scenario), predictor, planner);
    }
    replay.record.index = k;
    replay.record.observation = logged.observation;
    pipeline.decide(replay.record);
    pipeline.send(logged.observation.time, logged.decision.plan);
  }

  replay.deviation =
      deviation_of(replay.record.decision.plan, log.cycles.at(cycle).decision.plan, scenario.task.vehicle);
  // The log has the maps of a program's samples, but not those samples, and only they give its audit.
  if (!has_predictor && log.scenario.prediction.kind == process_kind)
    replay.record.audit = overrides.empty() && replay.deviation < 1e-3 ? log.cycles[cycle].audit : std::nullopt;
  return replay;
}

}  // namespace riskway
