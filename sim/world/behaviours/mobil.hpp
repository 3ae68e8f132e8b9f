#pragma once

// Kesting, Treiber and Helbing's lane-changing model, MOBIL, on the intelligent driver model.

#include <optional>

#include "planner/rules/lane_traffic.hpp"
#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {

/// The nearest vehicles before and behind a driver on a path.
struct Neighbours {
  Occupant self;
  std::optional<Occupant> leader;
  std::optional<Occupant> follower;
};

Neighbours neighbours_on(const LanePath& path, double station, const ObservedActor& self, const LaneTraffic& traffic);

/// The nearest one on the lanes that lead to a path's first stretch. This searches all lanes.
std::optional<Occupant> follower_before(const LaneStretch& first, const Occupant& self, const LaneTraffic& traffic);

/// The IDM's, of one behind the other; 0 if either is missing. Everyone is taken to drive as `behaviour` does.
double crowding_between(const Behaviour& behaviour, const std::optional<Occupant>& follower,
                        const std::optional<Occupant>& leader);

/// One lane, as a driver would have it.
struct LaneOption {
  Neighbours neighbours;
  double crowding = 0;     ///< the driver's own there
  bool is_ending = false;  ///< in the other lane, so that any safe gap will do
};

/// Whether the change is safe, and gains enough. `side` is -1 toward the kerb, and 1 away from it.
bool is_worth_changing(const Behaviour& behaviour, const LaneOption& from, const LaneOption& to, int side);

}  // namespace riskway
