#pragma once

#include <vector>

#include "planner/geometry/box_index.hpp"
#include "planner/map/lane.hpp"

namespace riskway {

/// A point as seen from a lane.
struct LaneSpot {
  int lane = 0;
  double station = 0;   ///< between the lane's ends
  double offset = 0;    ///< m to the left of the centreline, or of its continuation
  double distance = 0;  ///< m from the centreline itself
  double heading = 0;   ///< of the lane there

  /// Whether the point is not past an end, give or take a crack between two lanes.
  [[nodiscard]] bool is_abreast() const { return distance * distance - offset * offset < 0.25 * 0.25; }

  /// How badly the lane fits a vehicle there that has this heading (m).
  [[nodiscard]] double misfit(double vehicle_heading) const {
    constexpr double lever = 3;  // m for a radian
    return distance + lever * std::abs(wrap_angle(heading - vehicle_heading));
  }
};

/// Finds the lanes round a point without looking at all of them. Each call needs the lanes that it was made from.
class LaneIndex {
 public:
  explicit LaneIndex(const Lanes& lanes);

  /// Each pass of a centreline within `radius`, in the order of the lanes.
  [[nodiscard]] std::vector<LaneSpot> near(const Lanes& lanes, const Eigen::Vector2d& point, double radius) const;
  /// Those of the lanes that the point is in.
  [[nodiscard]] std::vector<LaneSpot> under(const Lanes& lanes, const Eigen::Vector2d& point) const;

 private:
  std::vector<LaneStretch> pieces_;
  BoxIndex boxes_;
  double reach_ = 0;  // m, of any boundary from its centreline
};

}  // namespace riskway
