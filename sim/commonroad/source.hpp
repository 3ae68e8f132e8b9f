#pragma once

#include <cstdint>
#include <string>

namespace riskway {

/// The CommonRoad file that a scenario takes its map and traffic from.
struct CommonRoadSource {
  std::string file;           ///< as the scenario names it
  std::int64_t problem = -1;  ///< the planning problem's id; negative for the first
  int vehicle = 2;

  // From the file.
  std::string benchmark_id;
  std::string version;
  int first_step = 0;
  int lanelets = 0;
  int dynamic_obstacles = 0;
  int static_obstacles = 0;
  int problems = 0;
};

}  // namespace riskway
