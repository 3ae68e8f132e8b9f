#pragma once

// What lies on a line of sight. The sensor, the hidden road users and the rays of a policy all ask here.

#include <limits>

#include "planner/geometry/outline.hpp"

namespace riskway {

/// The points `start + t * direction` for t from 0 on. The direction may have any length but 0.
struct Ray {
  static constexpr double missed = std::numeric_limits<double>::infinity();

  Eigen::Vector2d start;
  Eigen::Vector2d direction;

  /// The least t at which it meets the edge. A ray through a corner meets both of its sides, so none slips between
  /// them.
  [[nodiscard]] double hit(const Edge& edge) const {
    if (edge.radius == 0) return hit_segment(edge.from, edge.to);
    if (edge.from == edge.to) return hit_disk(edge.from, edge.radius);
    const Eigen::Vector2d side = edge.radius * turned_left(edge.to - edge.from).normalized();
    return std::min({hit_disk(edge.from, edge.radius), hit_disk(edge.to, edge.radius),
                     hit_segment(edge.from + side, edge.to + side), hit_segment(edge.from - side, edge.to - side)});
  }

  [[nodiscard]] double first_hit(std::span<const Edge> edges) const {
    double first = missed;
    for (const Edge& edge : edges) first = std::min(first, hit(edge));
    return first;
  }

 private:
  [[nodiscard]] double hit_segment(const Eigen::Vector2d& from, const Eigen::Vector2d& to) const {
    const double from_aside = cross(direction, from - start);
    const double to_aside = cross(direction, to - start);
    if (from_aside * to_aside > 0 || from_aside == to_aside) return missed;
    const double t = cross(from - start, to - from) / (to_aside - from_aside);
    return t >= 0 ? t : missed;
  }

  /// The smaller root of |start + t direction - centre|^2 = radius^2.
  [[nodiscard]] double hit_disk(const Eigen::Vector2d& centre, double radius) const {
    if ((centre - start).squaredNorm() <= square(radius)) return 0;
    const double ahead = direction.dot(centre - start);
    const double discriminant = square(radius) * direction.squaredNorm() - square(cross(direction, centre - start));
    return ahead < 0 || discriminant < 0 ? missed : (ahead - std::sqrt(discriminant)) / direction.squaredNorm();
  }
};

}  // namespace riskway
