#pragma once

#include <limits>
#include <string>
#include <vector>

#include "planner/geometry/polyline.hpp"

namespace riskway {

/// At `station`, traffic may go on in `lane`, which it joins at `entry`.
struct LaneLink {
  double station = 0;
  int lane = 0;
  double entry = 0;
};

/// Where traffic goes, in the direction of the centreline's points.
struct Lane {
  std::string id;
  Polyline centerline;
  double width = 3.5;
  std::vector<LaneLink> links{};  ///< in the order of their stations
  std::vector<int> alongside{};   ///< the neighbours that run the same way
  double speed_limit = std::numeric_limits<double>::infinity();
};

using Lanes = std::vector<Lane>;

}  // namespace riskway
