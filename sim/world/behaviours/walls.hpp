#pragma once

#include <utility>
#include <vector>

#include "planner/geometry/obstacles.hpp"

namespace riskway {

/// A piece of a fixed obstacle's outline, as a walker meets it.
struct NearWall {
  Eigen::Vector2d away;    ///< a unit vector
  double gap = 0;          ///< m that the walker may still move toward it
  bool is_corner = false;  ///< whether its nearest point is an end, or on a round post
};

/// The fixed obstacles for a disk that stays 1 cm off them. Points are its centre, and gaps are what is left beyond
/// that centimetre.
class WalkersWalls {
 public:
  WalkersWalls(FixedObstacles fixed, double radius) : fixed_(std::move(fixed)), radius_(radius + 0.01) {}

  [[nodiscard]] const FixedObstacles& fixed() const { return fixed_; }
  [[nodiscard]] double radius() const { return radius_; }

  /// All with a gap of up to `range`, and maybe others. The nearest comes first.
  [[nodiscard]] std::vector<NearWall> round(const Eigen::Vector2d& point, double range) const;

  /// At most `limit`, and negative where the disk does not fit.
  [[nodiscard]] double gap_at(const Eigen::Vector2d& point, double limit) const;

  /// Whether the gap is nowhere on the line much less than `gap`.
  [[nodiscard]] bool is_clear(const Eigen::Vector2d& from, const Eigen::Vector2d& to, double gap) const;

  /// The point, pushed off the walls that the disk would touch there.
  [[nodiscard]] Eigen::Vector2d pushed_off(Eigen::Vector2d point) const;

 private:
  FixedObstacles fixed_;
  double radius_;
};

}  // namespace riskway
