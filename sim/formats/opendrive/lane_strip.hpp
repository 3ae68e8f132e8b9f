#pragma once

#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// Right and left are as seen along s.
struct CrossSection {
  Eigen::Vector2d right;
  Eigen::Vector2d centre;
  Eigen::Vector2d left;
};

/// The shape of one lane.
struct LaneStrip {
  std::vector<CrossSection> cross_sections;
  double width = 0;  ///< the mean, or the full one of a lane that opens or closes
};

/// Values of s, each with the reference line's pose.
using LineSamples = std::vector<std::pair<double, Pose>>;

/// At even steps, from one end of `s` to the other.
LineSamples samples_of(const Road& road, const Range& s);

/// Throws std::invalid_argument if the lane reaches out of the world.
LaneStrip strip_of(const Road& road, double section, int id, const LineSamples& samples);

}  // namespace riskway::opendrive
