#include "planner/pipeline/timed_pipeline.hpp"

#include <tbb/task_arena.h>

#include <utility>

namespace riskway {

TimedPipeline::TimedPipeline(PlanningPipeline pipeline) : work_(new Work{std::move(pipeline)}) {}

TimedPipeline::TimedPipeline(const TimedPipeline& other) : changes_(other.changes_) {
  if (other.cycle_.valid()) other.cycle_.wait();
  work_ = std::make_unique<Work>(*other.work_);
}

PlanningPipeline& TimedPipeline::idle() {
  if (cycle_.valid()) cycle_.get();
  for (const auto& how : std::exchange(changes_, {})) how(work_->pipeline);
  return work_->pipeline;
}

bool TimedPipeline::ends_by(Clock::time_point until) {
  if (cycle_.wait_until(until) != std::future_status::ready) return false;
  cycle_.get();
  return true;
}

bool TimedPipeline::decide(PlanningCycle& record, const Actuator& actuator, Clock::time_point until,
                           const std::function<void(const PlanningCycle&)>& on_late) {
  if (cycle_.valid()) {
    if (!ends_by(until)) return false;
    if (changes_.empty()) on_late(work_->cycle);
  }
  work_->cycle.observation = record.observation;
  work_->pipeline.actuator() = actuator;
  cycle_ = std::async(std::launch::async, [work = work_.get(), changes = std::exchange(changes_, {}),
                                           threads = tbb::this_task_arena::max_concurrency()] {
    tbb::task_arena(threads).execute([&] {
      for (const auto& how : changes) how(work->pipeline);
      work->pipeline.decide(work->cycle);
    });
  });
  if (!ends_by(until)) return false;
  std::swap(record, work_->cycle);
  return true;
}

}  // namespace riskway
