#pragma once

// Whether a driver may go on at this moment: through a conflict, out of a junction, or over a crosswalk.

#include <optional>

#include "planner/drivers/driver_profile.hpp"
#include "planner/rules/lane_traffic.hpp"

namespace riskway {

/// A vehicle on its path, and how it is driven. SI units.
struct Motorist {
  const ObservedActor& self;
  const PathRules& path_rules;
  double station = 0;  ///< of its centre
  double cruise_speed = 0;
  double acceleration = 0;  ///< that it can count on, on average
  double braking = 0;       ///< the usual one
  double max_braking = 0;
  const DriverProfile& profile = usual_driver;
  double speed_lag = 0;  ///< that it falls behind while it comes off the brake

  [[nodiscard]] double length() const { return self.footprint.shape.length(); }
  [[nodiscard]] double front() const { return station + length() / 2; }
  [[nodiscard]] double rear() const { return station - length() / 2; }
  [[nodiscard]] double braking_for(double stop) const { return braking_to_stop(self.speed, stop - front()); }
};

/// The time to cover `distance` while the speed changes at `rate` until it is `wanted`.
double travel_time(double distance, double speed, double rate, double wanted);

/// The braking that even a close follower would apply behind a leader by now: the intelligent driver model's, at half
/// a second's gap (m/s^2).
double braking_due(const ObservedActor& follower, double gap, double leader_speed);

/// Who keeps a driver from going on.
struct Obstruction {
  bool by_traffic = false;
  bool by_waiting = false;  ///< vehicles that stand outside the conflict, and may be waiting for the driver
  bool is_busy = false;     ///< someone is about to pass, for whom those may be waiting instead
};

/// Gap acceptance at one conflict of a junction. `claim` is the driver's own order there, once it has decided to go.
Obstruction obstruction_at(const Motorist& driver, const Junction& junction, const RuleMark& conflict,
                           const std::optional<double>& claim, const LaneTraffic& traffic);

/// Until the driver's rear has left a conflict, if it goes now (s).
double time_to_clear(const Motorist& driver, const Junction& junction, const RuleMark& conflict);

/// Whether a queue would leave the driver standing in the junction. `ahead` are the vehicles before it.
bool is_exit_blocked(const Motorist& driver, const Junction& junction, std::span<const Occupant> ahead);

/// Whether someone is on the crosswalk in the driver's lane, or will be before it is well past.
bool is_someone_crossing(const Motorist& driver, const RuleMark& crosswalk, const LaneTraffic& traffic);

}  // namespace riskway
