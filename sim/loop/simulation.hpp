#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "sim/metrics/summary.hpp"
#include "sim/pipeline/cycle_record.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

struct SimulationOptions {
  int threads = 1;
  bool keep_pmfs = false;
  bool has_planner = true;  ///< if not, the scenario's planner is never made, and each step needs controls
};

/// Whom a step tells what happens in it.
struct StepObservers {
  std::function<void(const Observation&)> on_state{};  ///< gets the true state at least every 0.1 s, and at the end
  std::function<void(const CycleRecord&)> on_cycle{};  ///< is called before the ego moves
  bool whole_maps = true;                              ///< whether the maps that it gets have their coefficients
};

/// A run that its caller advances, one planner period at a time. A copy goes on exactly as the original would. Copying
/// throws std::logic_error if a planner or predictor offers no copy. One thread at a time may use it.
class Simulation {
 public:
  /// Throws InputError.
  explicit Simulation(Scenario scenario, const SimulationOptions& options = {});
  Simulation(const Simulation& other);
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(const Simulation& other);
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// Drives as the scenario's planner decides. Each of the three throws std::logic_error once there is an outcome.
  /// The record lasts until the next call that is not const.
  const CycleRecord& step(const StepObservers& observers = {});
  /// Drives the first period of the plan's controls, within the vehicle's limits. It computes no maps for actors that
  /// follow the built-in motion model. Throws std::invalid_argument unless they are finite and the step is from 0.001
  /// to 60 s.
  const CycleRecord& drive(const Plan& plan, const StepObservers& observers = {});
  /// The same for a plan that holds `control` for one period, and then its speed and steering to the horizon.
  const CycleRecord& drive(const Control& control, const StepObservers& observers = {});

  /// That plan.
  [[nodiscard]] Plan holding(const Control& control) const;

  /// What the ego perceives now.
  [[nodiscard]] const Observation& observation() const;
  /// The same as a planner gets it: at the time when a new control can act, with the ego where it will be by then.
  Observation observation_after_delay();
  [[nodiscard]] Observation truth() const;
  /// The ego's, which a storyboard may change.
  [[nodiscard]] const Task& task() const;
  [[nodiscard]] const Scenario& scenario() const;
  [[nodiscard]] std::optional<Outcome> outcome() const;
  [[nodiscard]] const Ride& ride() const;
  /// Of the run so far. Only at the end has it an outcome, a progress and judged expectations.
  [[nodiscard]] Summary summary() const;

  /// From the present observation, with whole maps. They are computed when first asked for in a cycle.
  std::span<const Prediction> predictions();
  /// The probability that driving the plan's controls from now on touches anyone. It changes nothing.
  Audit audit(const Plan& plan);
  /// The same for the footprint's poses from now on, at equal steps. They need not be drivable or start at the ego.
  Audit audit(std::span<const Pose> poses, double step);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace riskway
