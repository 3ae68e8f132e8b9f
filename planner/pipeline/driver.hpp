#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "planner/pipeline/timed_pipeline.hpp"
#include "planner/tracking/tracker.hpp"

namespace riskway {

struct DriverSettings {
  PlannerSettings planner{};
  PredictionSettings prediction{};
  SensorSettings sensor{};
  std::int64_t seed = 1;
};

/// How the stages are made for a task. They are called again only for a stage that cannot take a new one.
struct StageMakers {
  PredictionSetup setup;
  std::function<std::unique_ptr<Predictor>()> predictor;
  std::function<std::unique_ptr<Planner>()> planner;
};

struct StepOptions {
  std::optional<double> deadline{};     ///< s of wall time, or 0 for none; by default that of the settings
  std::vector<SignalColour> signals{};  ///< for each of the map's stop lines; by default all are off
};

/// The whole stack, from detections to a control. One thread at a time may use it.
class Driver {
 public:
  /// With the built-in predictor, and the planner that the settings name. `start` is where a route along lanes begins,
  /// if there is a new goal before the first step.
  Driver(const Task& task, const DriverSettings& settings, const VehicleState& start = {});

  // These hold from the next step on. They throw std::invalid_argument, and change nothing, for a value that is out of
  // range, and if no lanes lead to the goal.
  /// The vehicle stops there, unless the goal has a `max_speed`.
  void set_goal(const Goal& goal);
  void set_obstacles(FixedObstacles fixed);
  /// With null or a map that has no drivable area, the plane is open but for the obstacles.
  void set_map(std::shared_ptr<const Map> map);

  /// Takes the vehicle's state at `time`, and what has been detected since the last step: see `Tracker`. The cycle
  /// lasts until the next call. It throws std::invalid_argument, and changes nothing, for a number that is not finite
  /// or out of range, and for a time before the last.
  const PlanningCycle& step(double time, const VehicleState& ego, std::vector<ObservedActor> detections,
                            const StepOptions& options = {});

  /// Since it was last given a goal.
  [[nodiscard]] bool has_arrived() const { return has_arrived_; }
  [[nodiscard]] const Task& task() const { return task_; }

  // The parts of a step, for the simulator, which vouches for its numbers and ends a run at the goal.
  /// It only perceives until it takes a task.
  explicit Driver(const DriverSettings& settings) : settings_(settings), tracker_(settings.sensor) {}
  void take_task(StageMakers makers);
  /// Drops the task and the stages, but keeps what has been risked.
  void pause();
  [[nodiscard]] bool is_paused() const { return !pipeline_; }
  Observation perceive(const Observation& detections) { return tracker_.update(detections); }
  /// Fills in the record from its observation, and sends the controls.
  void decide(PlanningCycle& record, double deadline,
              TimedPipeline::Clock::time_point began = TimedPipeline::Clock::now());
  /// For a caller that fills in a record itself, and then sends it.
  PlanningPipeline& pipeline();
  void send(const PlanningCycle& record);
  /// The controls that are under way.
  Actuator& actuator() { return actuator_; }

 private:
  void take_own_task(Task task);
  void keep(const PlanningCycle& record);
  void do_without_planner(PlanningCycle& record, bool may_go_on, const std::string& reason);

  DriverSettings settings_;
  Task task_;
  Tracker tracker_;
  std::optional<TimedPipeline> pipeline_;
  Actuator actuator_;
  RunRisk risked_;
  Plan last_plan_{1, {}, {Control()}};
  double last_planned_ = 0;            // s at which that began
  std::optional<double> last_solved_;  // the same for the planner's last plan for this task

  // For `step`. Its cycles count time from the first.
  std::optional<double> first_time_;
  VehicleState ego_;
  int via_passed_ = 0;
  bool has_arrived_ = false;
  PlanningCycle cycle_;
};

}  // namespace riskway
