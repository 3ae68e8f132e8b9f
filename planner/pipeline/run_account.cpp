#include "planner/pipeline/run_account.hpp"

#include <algorithm>
#include <cmath>

#include "planner/search/braking.hpp"

namespace riskway {

RunAccount::Entry RunAccount::with(const Plan& plan, double time, std::string_view draw, const Audits& audit) const {
  const VehicleState& ego = plan.states.front();
  const auto periods = [&](int count) { return Horizon{count * period_, count}; };
  const double top_speed = ego.ground_speed() + vehicle_.max_acceleration * period_;
  const int count = 1 + static_cast<int>(std::ceil(std::max(top_speed / vehicle_.max_braking, least_time_) / period_));
  Plan going_on = continued(plan, 0, vehicle_, ego, periods(count));
  Plan stopping = braking_along(continued(plan, period_, vehicle_, going_on.states[1], periods(count)), vehicle_,
                                periods(count - 1), vehicle_.max_braking);
  stopping.states.insert(stopping.states.begin(), ego);
  stopping.controls.insert(stopping.controls.begin(), going_on.controls.front());
  const double if_going_on = audit(going_on, "choice").probability;
  const bool stops = if_going_on > 0 && audit(stopping, "choice").probability < if_going_on;

  Entry entry{time, stops ? std::move(stopping) : std::move(going_on), last_.spent};
  entry.spent += audit(entry.commitment, draw).probability;
  const double elapsed = time - last_.time;
  if (const auto left = static_cast<int>(std::ssize(last_.commitment.controls) - std::lround(elapsed / period_));
      left > 0)
    entry.spent -= audit(continued(last_.commitment, elapsed, vehicle_, ego, periods(left)), draw).probability;
  entry.spent = std::max(0.0, entry.spent);
  return entry;
}

double RunAccount::commit(Entry entry) {
  last_ = std::move(entry);
  return last_.spent;
}

}  // namespace riskway
