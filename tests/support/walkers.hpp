#pragma once

#include <fmt/format.h>

#include <limits>
#include <string>

#include "tests/support/floor.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway::test {

/// A table for a pedestrian who wants to walk at 1.2 m/s.
inline std::string walker(const std::string& id, const std::string& behaviour, const Eigen::Vector2d& from,
                          const Eigen::Vector2d& to, const std::string& keys = "") {
  return actor(id, "pedestrian",
               fmt::format("behaviour = '{}'\nposition = [{}, {}]\nwaypoints = [[{}, {}]]\ncruise_speed = 1.2\n{}",
                           behaviour, from.x(), from.y(), to.x(), to.y(), keys));
}

/// A table for a rectangular obstacle between two corners.
inline std::string wall(double x0, double y0, double x1, double y1) {
  return obstacle(fmt::format("wall {} {}", x0, y0),
                  fmt::format("corners = [[{0}, {1}], [{2}, {1}], [{2}, {3}], [{0}, {3}]]", x0, y0, x1, y1));
}

/// Runs on to `time`, and returns the least gap between two actors on the way.
inline double least_gap_until(Playground& ground, double time) {
  double least = std::numeric_limits<double>::infinity();
  while (ground.world().time() < time && !ground.world().outcome()) {
    ground.at(ground.world().time() + 0.02, "");
    const std::vector<ObservedActor> actors = ground.world().snapshot().actors;
    for (std::size_t k = 0; k < actors.size(); ++k) {
      for (std::size_t j = 0; j < k; ++j) least = std::min(least, clearance(actors[k].footprint, actors[j].footprint));
    }
  }
  return least;
}

}  // namespace riskway::test
