#pragma once

#include <cstdint>
#include <map>
#include <random>
#include <string>

#include "planner/observation.hpp"

namespace riskway {

/// How the ego sees others. Noises are standard deviations, drawn afresh each cycle. It knows its own state exactly.
struct SensorSettings {
  double position_noise = 0;  ///< m on each axis
  double speed_noise = 0;     ///< m/s
  double heading_noise = 0;   ///< rad
  double range = 0;           ///< m from the ego's centre to a footprint; 0 for no limit
  bool occlusion = false;
  double dropout = 0;  ///< probability of missing an actor in a cycle
  double memory = 1;   ///< s for which a missed actor is taken to keep its velocity
  double delay = 0;    ///< s from observing to acting

  [[nodiscard]] bool can_miss() const { return range > 0 || occlusion || dropout > 0; }
  [[nodiscard]] bool is_perfect() const { return !can_miss() && position_noise + speed_noise + heading_noise == 0; }
};

/// Turns the truth into detections. Each actor has its own random stream, which moves on whether it is seen or not.
class Sensor {
 public:
  Sensor(const SensorSettings& settings, std::uint64_t seed) : settings_(settings), seed_(seed) {}

  Observation detect(const Observation& truth);

 private:
  SensorSettings settings_;
  std::uint64_t seed_;
  std::map<std::string, std::mt19937_64> streams_;
};

}  // namespace riskway
