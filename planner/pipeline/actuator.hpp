#pragma once

#include <deque>

#include "planner/model/goal.hpp"
#include "planner/model/plan.hpp"

namespace riskway {

/// The controls that have been sent and are still to act. Until the first does, speed and steering are held.
class Actuator {
 public:
  struct Command {
    double from = 0;  ///< s
    Control control;
  };

  /// The controls of the plan's first period start to act `latency` after `time`. Past its end, speed and steering are
  /// held.
  void send(const Plan& plan, double time, double latency, double period);

  /// With the ego where the controls will have taken it after the delay.
  [[nodiscard]] Observation after_delay(Observation observation, double delay, const Vehicle& vehicle,
                                        const Goal& goal);

  /// Calls `hold(control, from, to)` for each stretch from one time to the other. Earlier commands are forgotten.
  template <class Hold>
  void play(double from, double to, const Hold& hold) {
    forget_before(from);
    for (std::size_t k = 0; from < to; ++k) {
      const bool is_last = k + 1 == commands_.size() || commands_[k + 1].from >= to - same_time;
      const double until = is_last ? to : commands_[k + 1].from;
      hold(commands_[k].control, from, until);
      from = until;
    }
  }

 private:
  static constexpr double same_time = 1e-9;

  void forget_before(double time) {
    while (commands_.size() > 1 && commands_[1].from <= time + same_time) commands_.pop_front();
  }

  std::deque<Command> commands_{Command{}};
};

}  // namespace riskway
