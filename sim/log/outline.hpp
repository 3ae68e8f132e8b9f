#pragma once

#include <vector>

#include "riskmap/intensity_map.hpp"

namespace riskway {

/// Where a map's mean is at one time ahead, and its standard deviations along and across.
struct OutlinePoint {
  double time = 0;
  Pose pose;
  Eigen::Vector2d spread;
};

/// What a compact log keeps of a map: about five slices, the first and the last among them.
std::vector<OutlinePoint> outline_of(const IntensityMap& map);

}  // namespace riskway
