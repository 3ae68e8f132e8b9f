#pragma once

#include <span>

#include "sim/scenario/actor.hpp"

namespace riskway {

/// The time of its own recording that a replayed actor has got to. One who reacts brakes along its path by slowing this
/// clock, and returns to the recording by speeding it up.
class ReplayClock {
 public:
  static constexpr double fastest = 1.25;

  /// Within the present step.
  [[nodiscard]] double at(double time) const { return time - lag_at(time); }
  [[nodiscard]] double rate() const { return rate_; }
  [[nodiscard]] bool is_behind() const { return lag_ > 0 || rate_ < 1; }

  /// Starts the next step, at a rate at which the actor can stop behind any of `others` that is in its way. One
  /// who is about to appear waits for room. If it is late, it returns the place that it is going to take.
  std::optional<ObservedActor> advance(const Actor& actor, double time, double step,
                                       std::span<const ObservedActor* const> others);

 private:
  [[nodiscard]] double lag_at(double time) const { return lag_ + (1 - rate_) * (time - since_); }

  double since_ = 0;  // s; the step's start
  double lag_ = 0;    // s, then
  double rate_ = 1;
};

}  // namespace riskway
