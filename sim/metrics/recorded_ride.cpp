#include "sim/metrics/recorded_ride.hpp"

#include <algorithm>

namespace riskway {

RecordedRide recorded_ride(const Actor& recorded, std::span<const Actor> others, const Goal& goal) {
  constexpr double step = 0.02;  // s
  RecordedRide ride;
  std::optional<ObservedActor> last = actor_at(recorded, 0);
  for (int k = 1; last && (last->footprint.pose.position - goal.position).norm() > goal.radius; ++k) {
    const std::optional<ObservedActor> now = actor_at(recorded, k * step);
    if (!now) break;
    ride.time = k * step;
    ride.distance += (now->footprint.pose.position - last->footprint.pose.position).norm();
    for (const Actor& other : others) {
      const auto there = std::holds_alternative<Track>(other.motion) ? actor_at(other, ride.time) : std::nullopt;
      if (there) ride.min_clearance = std::min(ride.min_clearance, clearance(now->footprint, there->footprint));
    }
    last = now;
  }
  return ride;
}

void note_deviation(const Actor& recorded, const Observation& state, RecordedRide& ride) {
  if (const std::optional<ObservedActor> then = actor_at(recorded, state.time))
    ride.max_deviation = std::max(ride.max_deviation, (then->footprint.pose.position - state.ego.pose.position).norm());
}

}  // namespace riskway
