#pragma once

#include <cstdint>
#include <memory>

#include "planner/audit/auditor.hpp"
#include "planner/model/deep_pointer.hpp"
#include "planner/model/sensor_settings.hpp"
#include "planner/ocp/driving_scene.hpp"
#include "planner/pipeline/actuator.hpp"
#include "planner/pipeline/planning_cycle.hpp"
#include "planner/pipeline/run_account.hpp"
#include "planner/planner.hpp"
#include "planner/search/route_steering.hpp"

namespace riskway {

/// What the predictor and the audit need to know in order to serve that planner behind that sensor.
PredictionSetup prediction_setup(const Task& task, const PlannerSettings& planner, const PredictionSettings& prediction,
                                 const SensorSettings& sensor, std::int64_t seed);

HiddenSettings hidden_settings(const PredictionSetup& setup, const PlannerSettings& planner);

/// With a margin that covers the error in the vehicle's own pose.
PlannerSettings allowing_for(const SensorSettings& sensor, const Vehicle& vehicle, PlannerSettings settings);

/// With the seed that the planner of the vehicle `id` gets in a run with `seed`.
PlannerSettings seeded(PlannerSettings settings, std::int64_t seed, std::string_view id);

/// Gets from what a vehicle perceives to what it does: it predicts, plans and audits.
class PlanningPipeline {
 public:
  /// The predictor and the planner are made for `setup` and `settings`. Only `decide` needs a planner.
  PlanningPipeline(const PredictionSetup& setup, const PlannerSettings& settings, std::unique_ptr<Predictor> predictor,
                   std::unique_ptr<Planner> planner);

  /// Goes on with the task of `setup`. The controls under way and what is spent of the budget stay. The two functions
  /// are only called for a predictor or a planner that cannot take a task.
  void take_task(const PredictionSetup& setup, const std::function<std::unique_ptr<Predictor>()>& make_predictor,
                 const std::function<std::unique_ptr<Planner>()>& make_planner);

  /// Fills in the record from its observation. It is called once a cycle, in order of time.
  void decide(PlanningCycle& record);

  // The parts of that, for a caller with plans of its own.
  void predict(PlanningCycle& record);
  /// The same as `decide` once the record has its predictions.
  void plan(PlanningCycle& record);
  /// Takes `plan` instead. Throws std::invalid_argument unless it is well formed.
  void adopt(Plan plan, PlanningCycle& record);
  // These use the futures that the record's audit has.
  [[nodiscard]] Audit audit(Plan plan, const PlanningCycle& record);
  [[nodiscard]] Audit audit(std::span<const Pose> poses, double step, const PlanningCycle& record);

  /// With the ego where the controls that are under way will have taken it when a new one can act.
  [[nodiscard]] Observation after_delay(Observation observation);

  void end_run(const std::string& summary);

  /// Sends the controls of the plan's first period. They start to act when the delay has passed since `time`.
  void send(double time, const Plan& plan) { actuator_.send(plan, time, delay_, settings_.period); }

  /// Takes over what an earlier pipeline has risked.
  void carry_over(const RunRisk& risked) { account_.carry_over(risked); }

  /// The controls that are under way.
  Actuator& actuator() { return actuator_; }

 private:
  [[nodiscard]] int asked_samples() const;
  void decide_with(PlanningCycle& record, const std::function<Decision(const Situation&)>& choose);

  Vehicle vehicle_;
  Goal goal_;
  PlannerSettings settings_;
  double delay_;
  DeepPointer<Predictor> predictor_;
  DeepPointer<Planner> planner_;
  Auditor auditor_;
  DrivingScene scene_;                     // for the risk of a planner that reports none
  std::optional<RouteSteering> steering_;  // for a planner that gives only accelerations
  Actuator actuator_;
  RunAccount account_;
  FixedObstacles fixed_;
  HiddenSettings hidden_;
  std::vector<Viewpoint> viewpoints_;
};

}  // namespace riskway
