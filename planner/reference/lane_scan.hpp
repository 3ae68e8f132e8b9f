#pragma once

#include <optional>
#include <string>
#include <vector>

#include "planner/reference/reference.hpp"

namespace riskway {

/// What stands in a lane's corridor.
struct LaneScan {
  struct Block {
    double station = 0;  ///< of the ego's centre, when it gets no further
    std::string id;
  };
  std::vector<Lead> leads;
  std::optional<Block> block;  ///< the first place that leaves no gap for the ego's width
};

/// Slides the footprint along the corridor from the ego's centre to the station `until`, at every offset that it can
/// get to, keeping `gap` from the surroundings.
LaneScan scan_lane(const Corridor& corridor, const Surroundings& surroundings, const Vehicle& vehicle, double gap,
                   const CorridorPlace<double>& ego, double until);

}  // namespace riskway
