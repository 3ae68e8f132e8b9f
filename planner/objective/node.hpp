#pragma once

// What the objective's terms read of one node. `T` is double or a jet, and `B` is a `Body` or a `SlidingBody` of those.

#include <array>
#include <type_traits>

#include "planner/objective/smooth.hpp"
#include "planner/reference/reference.hpp"

namespace riskway {

/// Where the body is in the corridor.
template <class T>
struct FrenetPose {
  CorridorPlace<T> axle;
  T station;  ///< of the centre
  T offset;
  T cos_error;  ///< of the heading
  T sin_error;
};

/// A node of this cycle's plans. Bodies are placed relative to `origin`.
struct PlanNode {
  const Reference& reference;
  const VehicleState& ego;  ///< now
  const Eigen::Vector2d& origin;
  const Horizon& horizon;
  int index = 0;
  double near_station = 0;  ///< about where the rear axle is

  [[nodiscard]] bool is_last() const { return index == horizon.intervals; }
  [[nodiscard]] double time() const { return index * horizon.step(); }

  /// Of the point `ahead` of the rear axle, which is near `station`.
  template <class B, class T = B::Scalar>
  [[nodiscard]] CorridorPlace<T> locate(const B& body, double ahead, double station) const {
    const std::array<T, 2> point = body.point(ahead, 0);
    if constexpr (std::is_same_v<T, double>) {
      return reference.corridor->locate(origin + Eigen::Vector2d(point[0], point[1]), station);
    } else {
      return reference.corridor->locate_jet(origin, point, station);
    }
  }

  /// For a body whose centre is `centre` ahead of its rear axle.
  template <class B, class T = B::Scalar>
  [[nodiscard]] FrenetPose<T> frenet_pose(const B& body, double centre) const {
    const CorridorPlace<T> place = locate(body, 0, near_station);
    const auto [cos_error, sin_error] = heading_error(body, place);
    return {place, place.station + centre * cos_error, place.offset + centre * sin_error, cos_error, sin_error};
  }

  /// The cosine and sine of the body's heading from the path's.
  template <class B, class T = B::Scalar>
  static std::array<T, 2> heading_error(const B& body, const CorridorPlace<T>& place) {
    const Eigen::Vector2d direction(value_of(body.direction[0]), value_of(body.direction[1]));
    const double c = place.direction.dot(direction);
    const double s = cross(place.direction, direction);
    const T angle = body.heading - place.turn;
    return {chain(angle, c, -s, -c), chain(angle, s, c, -s)};
  }
};

/// The body's velocity along the corridor, and to the left of it.
template <class B, class T = B::Scalar>
std::array<T, 2> frenet_velocity(const B& body, const FrenetPose<T>& at) {
  if constexpr (B::slides) {
    const auto& [x, y] = body.velocity();
    const auto [cos, sin] = cosine_and_sine(at.axle.turn + at.axle.heading());
    return {x * cos + y * sin, y * cos - x * sin};
  } else {
    return {body.speed * at.cos_error, body.speed * at.sin_error};
  }
}

}  // namespace riskway
