#pragma once

#include "sim/behaviour/moment.hpp"

namespace riskway {

/// A walker after Helbing and Molnár: drawn toward its next waypoint, or along its first heading, and pushed away from
/// where others are and from where they are about to be.
class SocialWalker {
 public:
  explicit SocialWalker(const ObservedActor& self) : direction_(unit_vector(self.footprint.pose.heading)) {}

  Stride step(const Moment& moment);

 private:
  Eigen::Vector2d wanted_velocity(const Moment& moment);

  Eigen::Vector2d direction_;
  std::size_t waypoint_ = 0;
};

}  // namespace riskway
