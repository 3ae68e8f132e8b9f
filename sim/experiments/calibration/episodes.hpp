#pragma once

// Scenarios that put the ego into a recording.

#include <string>
#include <vector>

#include "sim/scenario/scenario.hpp"

namespace riskway {

struct Episode {
  std::string name;
  std::vector<std::string> overrides;  ///< on the recording's scenario
};

/// The settings of a small robot, which a crossing has unless its scenario gives a vehicle.
std::vector<std::string> crossing_robot(double speed);
inline constexpr double crossing_speed = 1.3;  // m/s

/// Straight ways of 7 to 12 m between two places where someone was recorded. Each start is free for the first 2 s, and
/// driving straight at `speed` meets someone. There are fewer than `count` if such ways are rare.
std::vector<Episode> draw_crossings(const Scenario& recorded, double speed, int count, std::uint64_t seed);

/// One for each road user other than a pedestrian that gets at least 12 m from its start, and touches nobody.
std::vector<Episode> list_takeovers(const Scenario& recorded);

}  // namespace riskway
