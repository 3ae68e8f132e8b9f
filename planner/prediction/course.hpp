#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "planner/map/lane_network.hpp"
#include "planner/model/observation.hpp"
#include "planner/prediction/settings.hpp"

namespace riskway {

/// One way that a vehicle may take through the lanes. It is a plain value, so listing courses does not allocate.
struct Course {
  static constexpr int max_legs = 12;

  /// From `distance` on, the course runs in `lane`, which it joins at `entry`.
  struct Leg {
    double distance = 0;
    int lane = 0;
    double entry = 0;
  };

  std::string_view name;
  double weight = 1;
  std::array<Leg, max_legs> legs{};
  int leg_count = 0;  ///< 0 for a vehicle that goes straight on, whatever the lanes do
  SideStep side_step;
  int rank = -1;  ///< its place in the list that it is from

  /// Where the vehicle is after `distance`. Needs a leg.
  [[nodiscard]] Pose pose_at(const Lanes& lanes, double distance) const;
  /// The point of the lane's centreline abreast of that.
  [[nodiscard]] Eigen::Vector2d lane_point_at(const Lanes& lanes, double distance) const;
};

inline constexpr int max_courses = 4;

/// Replaces `courses` with the likeliest ones over the next `reach` metres, the likeliest first. Their weights sum
/// to 1. A lane is the likelier, the nearer the vehicle's sideways motion takes it to the centreline, or if it
/// indicates that way. A vehicle that is in no lane goes straight on.
void list_courses(const Lanes& lanes, const Pose& pose, double speed, double reach, const CoursePriors& priors,
                  std::vector<Course>& courses, Indicator indicator = Indicator::none);

}  // namespace riskway
