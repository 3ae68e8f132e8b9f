#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "planner/pipeline/driver.hpp"
#include "sim/loop/simulation.hpp"
#include "sim/world/world.hpp"

namespace riskway {

/// Gives the ego's driver a new task for each mission of a storyboard, and for each obstacle that is discovered. It has
/// none while the storyboard drives the ego.
class EgoDriver {
 public:
  EgoDriver(std::shared_ptr<const Scenario> scenario, const SimulationOptions& options);

  Observation perceive(const Observation& detections) { return driver_.perceive(detections); }
  /// Begins a cycle, with all unmapped obstacles that have been seen so far.
  void follow(const World& world, std::span<const std::string> discovered);

  /// Gives the record its predictions, unless it has had them in this cycle. Without `needs_maps`, those of the
  /// built-in motion model get no manoeuvres, which is enough for an audit.
  void predict(CycleRecord& record, bool needs_maps);
  /// Fills in the record and sends the controls. Without a plan, the planner makes one.
  void decide(const Plan* plan, CycleRecord& record);
  /// The pipeline, once the record has what an audit needs. Throws std::logic_error while a storyboard drives the ego.
  PlanningPipeline& for_audit(CycleRecord& record);
  void end_run(const Summary& summary);

  Observation after_delay(const Observation& seen);
  Actuator& actuator() { return driver_.actuator(); }
  [[nodiscard]] const Task& task() const { return tasked_->task; }

 private:
  std::shared_ptr<const Scenario> scenario_;
  std::shared_ptr<const Scenario> tasked_;  // with the mission, and the obstacles that the ego knows
  SimulationOptions options_;
  bool is_all_by_model_;
  std::shared_ptr<const Mission> mission_;
  std::size_t discovered_count_ = 0;
  // Until they are in a record.
  std::shared_ptr<const Mission> new_mission_;
  std::vector<std::string> newly_discovered_;
  Driver driver_;
  bool has_predicted_ = false;
};

}  // namespace riskway
