#pragma once

#include <optional>
#include <vector>

#include "planner/geometry/outline.hpp"
#include "planner/prediction/barrier_kernel.hpp"

namespace riskway {

/// What the samples of a manoeuvre do not walk through.
struct Bounds {
  const Outline* walls = nullptr;
  std::optional<Edge> kerb{};
  Pose frame{};       ///< of the samples, in the world
  double radius = 0;  ///< m that a centre keeps from them

  [[nodiscard]] bool empty() const { return walls == nullptr && !kerb; }
};

/// Steers samples round their bounds. Each keeps wanting to go its own way, so it slides along a wall until that ends,
/// or has a door. It keeps its memory from one start to the next.
class Barriers {
 public:
  void start(const Bounds& bounds);

  /// For steps of `duration`. Returns the mean change (m).
  float deflect(const SampleSteps& steps, double duration);
  /// Where a single step ends.
  Eigen::Vector2d deflect(const Eigen::Vector2d& from, const Eigen::Vector2d& to, double duration);

 private:
  void gather(double radius);

  Bounds bounds_;
  double gathered_radius_ = 0;  // round the frame's origin
  std::vector<Edge> edges_;
  std::vector<Barrier> gathered_;
  std::vector<Barrier> near_;
};

}  // namespace riskway
