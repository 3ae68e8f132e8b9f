#pragma once

#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <utility>

#include "planner/geometry/obstacles.hpp"
#include "planner/model/observation.hpp"
#include "sim/scenario/settings.hpp"

namespace riskway {

/// Turns the truth into detections. Each actor has its own random stream, which moves on whether it is seen or not.
class Sensor {
 public:
  Sensor(const SensorSettings& settings, std::uint64_t seed, FixedObstacles fixed = {})
      : settings_(settings), seed_(seed), fixed_(std::move(fixed)) {}

  Observation detect(const Observation& truth);

 private:
  SensorSettings settings_;
  std::uint64_t seed_;
  FixedObstacles fixed_;
  std::map<std::string, std::mt19937_64> streams_;
};

}  // namespace riskway
