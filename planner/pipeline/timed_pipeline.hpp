#pragma once

#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <vector>

#include "planner/pipeline/pipeline.hpp"

namespace riskway {

/// Runs a pipeline on a thread of its own, so that no stage can hold up its caller. A cycle that is late goes on in the
/// background, and the next one begins when that has ended.
class TimedPipeline {
 public:
  using Clock = std::chrono::steady_clock;

  explicit TimedPipeline(PlanningPipeline pipeline);
  TimedPipeline(const TimedPipeline& other);
  TimedPipeline(TimedPipeline&&) noexcept = default;
  TimedPipeline& operator=(const TimedPipeline&) = delete;
  TimedPipeline& operator=(TimedPipeline&&) = delete;
  ~TimedPipeline() = default;

  /// The change is made before the pipeline's next use.
  void change(std::function<void(PlanningPipeline&)> how) { changes_.push_back(std::move(how)); }
  /// Waits for a cycle that is under way.
  PlanningPipeline& idle();

  /// Returns whether it has filled in the record by `until`. `on_late` gets an earlier cycle that has ended meanwhile.
  bool decide(PlanningCycle& record, const Actuator& actuator, Clock::time_point until,
              const std::function<void(const PlanningCycle&)>& on_late);

 private:
  struct Work {
    PlanningPipeline pipeline;
    PlanningCycle cycle{};
  };

  /// Throws what the cycle has thrown.
  bool ends_by(Clock::time_point until);

  std::unique_ptr<Work> work_;
  std::vector<std::function<void(PlanningPipeline&)>> changes_;
  std::future<void> cycle_;  // its destructor waits, so it comes after all that it uses
};

}  // namespace riskway
