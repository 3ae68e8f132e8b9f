#pragma once

#include <map>
#include <optional>

#include "planner/drivers/rule_keeper.hpp"
#include "planner/model/task.hpp"

namespace riskway {

/// Gives way to the vehicles that the ego cannot see. A car may come at the speed limit from any place on a lane at
/// which it would be hidden. Where that could be too soon, the ego edges forward until it sees far enough, or is half
/// way in.
class HiddenTraffic {
 public:
  /// The nearest hold. Call it in order of time.
  std::optional<Hold> update(const Task& task, const Observation& observation, const Motorist& driver);

 private:
  /// For each conflict: the time before which nobody hidden can be there, from what has been seen so far (s).
  std::map<int, double> clear_until_;
};

}  // namespace riskway
