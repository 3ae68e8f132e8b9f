#pragma once

#include <memory>
#include <optional>

#include "planner/pipeline/pipeline.hpp"
#include "sim/loop/simulation.hpp"
#include "sim/world/world.hpp"

namespace riskway {

/// The ego's pipeline. It takes each mission of a storyboard as a new task, and there is none while that drives the
/// ego.
class EgoDriver {
 public:
  EgoDriver(std::shared_ptr<const Scenario> scenario, const SimulationOptions& options);

  /// Begins a cycle.
  void follow(const World& world);

  /// Gives the record its predictions, unless it has had them in this cycle. Without `needs_maps`, those of the
  /// built-in motion model get no manoeuvres, which is enough for an audit.
  void predict(CycleRecord& record, bool needs_maps);
  /// Fills in the record and sends the controls. Without a plan, the planner makes one.
  void decide(const Plan* plan, CycleRecord& record);
  /// The pipeline, once the record has what an audit needs. Throws std::logic_error while a storyboard drives the ego.
  PlanningPipeline& for_audit(CycleRecord& record);
  void end_run(const Summary& summary);

  Observation after_delay(const Observation& seen) { return pipeline_ ? pipeline_->after_delay(seen) : seen; }
  Actuator& actuator() { return pipeline_ ? pipeline_->actuator() : idle_; }
  [[nodiscard]] const Task& task() const { return tasked_->task; }

 private:
  std::shared_ptr<const Scenario> scenario_;
  std::shared_ptr<const Scenario> tasked_;  // with the mission
  SimulationOptions options_;
  bool is_all_by_model_;
  std::shared_ptr<const Mission> mission_;
  std::shared_ptr<const Mission> new_mission_;  // until it is in a record
  std::optional<PlanningPipeline> pipeline_;
  bool has_predicted_ = false;
  Actuator idle_;
  RunRisk risked_;
};

}  // namespace riskway
