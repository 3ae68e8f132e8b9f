#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "sim/audit/auditor.hpp"
#include "sim/evaluation/summary.hpp"
#include "sim/loop/actuator.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// All that happened in one cycle.
struct CycleRecord {
  std::int64_t index = 0;
  Observation observation;            ///< what the ego perceived
  std::vector<Happening> happenings;  ///< since the last cycle
  std::vector<Prediction> predictions;
  Decision decision;
  std::optional<Audit> audit;  ///< of the plan, on a sample that had no part in choosing it
  Control control;  ///< as applied. It, the plan and the predictions start when the sensor's delay has passed.
  PhaseTimes times;
};

/// Gets from what a vehicle perceives to what it does: it predicts, plans and audits.
class Pilot {
 public:
  /// For the vehicle of `setup`, with the planner's `settings` and the scenario's occupancy files and programs. A
  /// `predictor` stands in for the one that the set-up names.
  Pilot(const Scenario& scenario, const PredictionSetup& setup, const PlannerSettings& settings,
        std::unique_ptr<Predictor> predictor = {});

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
