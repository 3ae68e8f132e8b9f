#pragma once

#include <deque>

#include "planner/model/vehicle.hpp"

namespace riskway {

/// The controls that have been sent and are still to act. Until the first does, speed and steering are held.
class Actuator {
 public:
  struct Command {
    double from = 0;  ///< s
    Control control;
  };

  void send(const Command& command) { commands_.push_back(command); }

  /// Calls `hold(control, from, to)` for each stretch from one time to the other. Earlier commands are forgotten.
  template <class Hold>
  void play(double from, double to, const Hold& hold) {
    constexpr double same_time = 1e-9;
    while (commands_.size() > 1 && commands_[1].from <= from + same_time) commands_.pop_front();
    for (std::size_t k = 0; from < to; ++k) {
      const bool is_last = k + 1 == commands_.size() || commands_[k + 1].from >= to - same_time;
      const double until = is_last ? to : commands_[k + 1].from;
      hold(commands_[k].control, from, until);
      from = until;
    }
  }

 private:
  std::deque<Command> commands_{Command{}};
};

}  // namespace riskway
