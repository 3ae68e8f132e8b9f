#pragma once

#include "sim/metrics/judged_moment.hpp"

namespace riskway {

/// Where a vehicle goes if it keeps its lane and takes no turn that it need not, or without a lane its course.
/// Stations count from its centre.
class WayAhead {
 public:
  /// Of someone on the way, or beside it.
  struct Place {
    double station = 0;     ///< of its centre
    double offset = 0;      ///< m to the left of the line that the vehicle's centre will take
    double near_end = 0;    ///< the least station of its footprint
    double half_width = 0;  ///< m across the way
    double alignment = 0;   ///< the cosine of its heading against the way's
    double speed = 0;       ///< m/s along the way
    double drift = 0;       ///< m/s to the left

    [[nodiscard]] bool goes_along() const { return alignment > 0.7; }
  };

  /// The map must outlive this.
  WayAhead(const Map& map, const ObservedActor& vehicle, double reach);

  [[nodiscard]] Place place_of(const ObservedActor& other) const;
  /// Whether it is ahead, and the vehicle would touch it.
  [[nodiscard]] bool is_blocked_by(const Place& other) const;
  /// Whether that has come about in the last `elapsed` seconds, and more by the other's sideways move than by the
  /// vehicle's.
  [[nodiscard]] bool is_entered_by(const Place& other, double elapsed) const;

  /// The vehicle's priority, if the other is in a lane that crosses or joins the way there.
  [[nodiscard]] std::optional<Priority> priority_over(const ObservedActor& other, const Place& place,
                                                      const JudgedMoment& now) const;
  /// m/s at which the vehicle moves to the left in its lane
  [[nodiscard]] double drift() const { return drift_; }
  /// Null without lanes.
  [[nodiscard]] const Lane* lane_at(double station) const;

 private:
  const Map* map_;
  Pose start_;
  LanePath path_;
  double reach_;
  double half_width_;
  double offset_ = 0;
  double drift_ = 0;
};

}  // namespace riskway
