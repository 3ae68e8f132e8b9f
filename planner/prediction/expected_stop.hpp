#pragma once

#include <optional>
#include <vector>

#include "planner/model/task.hpp"
#include "planner/prediction/course.hpp"
#include "planner/rules/lane_traffic.hpp"

namespace riskway {

struct ExpectedStop {
  double distance = 0;  ///< m that the vehicle still drives
  double share = 0;     ///< the probability that it stops there
};

/// Tells where the rules make the vehicles of one observation stop.
class StopForecast {
 public:
  /// Expects no stops.
  StopForecast() = default;
  /// Both must outlive this.
  StopForecast(const Task& task, const Observation& observation);
  StopForecast(const StopForecast&) = delete;
  StopForecast& operator=(const StopForecast&) = delete;

  /// At the first place on its course at which it has to wait, or at the end of the queue there. It is the less likely,
  /// the harder the vehicle would have to brake, and at most 1 - `violation_weight`.
  [[nodiscard]] ExpectedStop along(const Course& course, const ObservedActor& actor, double violation_weight) const;

 private:
  std::vector<ObservedActor> everyone_;  // the ego too, as the others give way to it
  std::optional<LaneTraffic> traffic_;
  double ego_way_ = std::numeric_limits<double>::infinity();  // m until the ego has to wait, and with it those behind
};

}  // namespace riskway
