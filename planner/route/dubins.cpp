#include "planner/route/dubins.hpp"

#include <cmath>
#include <optional>

namespace riskway {
namespace {

/// A circle that is driven round to the left (1) or right (-1).
struct Circle {
  Eigen::Vector2d centre;
  double radius = 0;
  int side = 1;
};

/// The direction of travel.
double course_of(const Pose& pose, int direction) { return pose.heading + (direction > 0 ? 0 : pi); }

Circle circle_at(const Pose& pose, double radius, int side, int direction) {
  return {pose.position + side * radius * turned_left(unit_vector(course_of(pose, direction))), radius, side};
}

Move arc_on(const Circle& circle, double from_course, double to_course, int direction) {
  double angle = wrap_angle(circle.side * (to_course - from_course));
  if (angle < -1e-9) angle += 2 * pi;
  return angle < 1e-9 ? Move{} : Move{direction * circle.radius * angle, circle.side * angle};
}

struct Tangent {
  double course = 0;
  double length = 0;
};

/// Seen along the tangent, each centre lies its radius to its own side.
std::optional<Tangent> tangent_between(const Circle& from, const Circle& to) {
  const Eigen::Vector2d apart = to.centre - from.centre;
  const double across = to.side * to.radius - from.side * from.radius;
  if (apart.squaredNorm() < across * across) return std::nullopt;
  const double length = std::sqrt(apart.squaredNorm() - across * across);
  return Tangent{std::atan2(apart.y(), apart.x()) - std::atan2(across, length), length};
}

}  // namespace

void append_connections(const Pose& from, const Pose& to, double radius, int direction,
                        std::vector<Connection>& found) {
  for (const int first_side : {1, -1}) {
    for (const int last_side : {1, -1}) {
      const Circle first = circle_at(from, radius, first_side, direction);
      const Circle last = circle_at(to, radius, last_side, direction);
      const std::optional<Tangent> straight = tangent_between(first, last);
      if (!straight) continue;
      found.push_back({arc_on(first, course_of(from, direction), straight->course, direction),
                       Move{direction * straight->length, 0},
                       arc_on(last, straight->course, course_of(to, direction), direction)});
    }
  }
}

void append_connections(const Pose& from, const Eigen::Vector2d& to, double lead, double radius, int direction,
                        std::vector<Connection>& found) {
  for (const int side : {1, -1}) {
    const Circle first = circle_at(from, radius, side, direction);
    const std::optional<Tangent> straight = tangent_between(first, {to});
    if (!straight || straight->length < direction * lead) continue;
    found.push_back({arc_on(first, course_of(from, direction), straight->course, direction),
                     Move{direction * straight->length - lead, 0}, Move{}});
  }
}

}  // namespace riskway
