#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "sim/audit/auditor.hpp"
#include "sim/pipeline/actuator.hpp"
#include "sim/pipeline/cycle_record.hpp"

namespace riskway {

/// What the predictor and the audit need to know in order to serve that planner behind that sensor.
PredictionSetup prediction_setup(const Task& task, const PlannerSettings& planner, const PredictionSettings& prediction,
                                 const SensorSettings& sensor, const Lanes& lanes, std::int64_t seed);

/// Gets from what a vehicle perceives to what it does: it predicts, plans and audits.
class PlanningPipeline {
 public:
  /// The predictor and the planner are made for `setup` and `settings`.
  PlanningPipeline(const PredictionSetup& setup, const PlannerSettings& settings, std::unique_ptr<Predictor> predictor,
                   std::unique_ptr<Planner> planner);

  /// Fills in the record from its observation. It is called once a cycle, in order of time.
  void decide(CycleRecord& record);

  /// The control will act when the delay has passed since `time`.
  void send(double time, const Control& control) { actuator_.send({time + delay_, control}); }

  /// The controls that are under way.
  Actuator& actuator() { return actuator_; }

 private:
  [[nodiscard]] Observation after_delay(Observation observation);

  Vehicle vehicle_;
  PlannerSettings settings_;
  double delay_;
  std::unique_ptr<Predictor> predictor_;
  std::unique_ptr<Planner> planner_;
  Auditor auditor_;
  Actuator actuator_;
};

}  // namespace riskway
