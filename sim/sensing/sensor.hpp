#pragma once

#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "planner/geometry/obstacles.hpp"
#include "planner/model/visibility.hpp"
#include "sim/scenario/settings.hpp"

namespace riskway {

/// Turns the truth into detections. Each actor has its own random stream, which moves on whether it is seen or not.
class Sensor {
 public:
  Sensor(SensorSettings settings, std::uint64_t seed, FixedObstacles fixed = {});

  /// Call it in order of time. The ego is where it believes that it is, and the others are placed from there.
  Observation detect(const Observation& truth);

  /// The ids of the unmapped obstacles that it has seen so far, in that order.
  [[nodiscard]] const std::vector<std::string>& discovered() const { return discovered_; }

 private:
  struct Ghost {
    ObservedActor actor;
    double until = 0;  ///< s
  };

  void add_ghosts(const Sight& sight, double elapsed, Observation& seen);
  void discover(const Sight& sight);
  void misplace(double elapsed, Observation& seen);

  SensorSettings settings_;
  std::uint64_t seed_;
  FixedObstacles fixed_;
  std::map<std::string, std::mt19937_64> streams_;
  std::optional<double> time_;
  std::mt19937_64 ghost_stream_;
  std::vector<Ghost> ghosts_;
  int ghost_count_ = 0;
  std::mt19937_64 pose_stream_;
  Eigen::Array3d pose_error_ = Eigen::Array3d::Zero();  // in standard deviations
  std::vector<Edge> unseen_edges_;
  std::vector<std::string> discovered_;
};

}  // namespace riskway
