#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "planner/model/driving_style.hpp"
#include "planner/objective/node.hpp"

namespace riskway {

/// The road's edges are tested abreast of the rear bumper, the rear axle and the front bumper.
inline constexpr int road_stations = 3;

/// What it costs a second to be off the manoeuvre's line, and near the road's edges. Lengths are in vehicle widths.
struct LaneKeeping {
  Vehicle vehicle;
  double gap_time;          ///< s; the faster, the more a real vehicle overshoots its plan
  double offset_price = 9;  ///< for a width: the ego would rather slow down than swerve
  double edge_price = 0.2;  ///< at an edge
  double edge_gap = 0.3;    ///< within which an edge costs

  template <class T>
  [[nodiscard]] T off_line(const PlanNode& node, const FrenetPose<T>& at) const {
    const Guide::Point line = node.reference.line_at(node.near_station);
    const T apart = at.axle.offset - line.offset - line.slope * (at.axle.station - line.station);
    return offset_price * pseudo_huber(apart / vehicle.width);
  }

  /// Also sets the road's constraints, which are -1 at `margin` from the right edge and 1 at the left.
  template <class B, class T = B::Scalar>
  T near_edges(const PlanNode& node, const B& body, const CorridorPlace<T>& at_axle, double margin,
               std::array<T, road_stations>& road) const {
    constexpr double rounding = 0.03;
    const double along_path = value_of(PlanNode::heading_error(body, at_axle)[0]);
    const double half_length = vehicle.footprint().half_length;
    const std::array stations{vehicle.centre_offset() - half_length, vehicle.radius > 0 ? vehicle.centre_offset() : 0.0,
                              vehicle.centre_offset() + half_length};
    const double side_gap = gap_time * node.ego.ground_speed() / vehicle.width;
    T cost{};
#pragma GCC unroll 1
    for (int k = 0; k < road_stations; ++k) {
      const CorridorPlace<T> place =
          stations[k] == 0 ? at_axle
                           : node.locate(body, stations[k], value_of(at_axle.station) + stations[k] * along_path);
      const T half_extent =
          vehicle.radius > 0 ? T{0.5} : 0.5 * root(square(PlanNode::heading_error(body, place)[0]) + 0.01);
      const T from_middle = (place.offset + 0.5 * (place.right - place.left)) / vehicle.width;
      const T room = (place.left + place.right) / (2 * vehicle.width) - half_extent - margin;
      const T positive_room = 0.5 * (room + root(square(room) + square(rounding)));
      road[k] = from_middle * reciprocal(positive_room);
      cost += cubed_excess(1 - (room - side_gap - from_middle) / edge_gap) +
              cubed_excess(1 - (room - side_gap + from_middle) / edge_gap);
    }
    return edge_price / road_stations * cost;
  }
};

/// What it costs a second to break a rule: more than any speed gains, and far less than a likely contact.
struct RuleBreaking {
  double half_length;         ///< of the body (m)
  double braking;             ///< m/s^2, with which an ego that is too fast already slows down
  double line_price = 10;     ///< for a metre of the front past a line that holds the ego, from half a metre before it
  double speeding_price = 4;  ///< for 1 m/s

  template <class B, class T = B::Scalar>
  [[nodiscard]] T rate(const PlanNode& node, const B& body, const FrenetPose<T>& at) const {
    const Reference& reference = node.reference;
    T cost{};
    if (reference.hold) cost += line_price * ramp(at.station + (half_length - reference.hold->line) + 0.5, 0.3);
    const double limit = std::min(reference.corridor->speed_limit_at(node.near_station),
                                  reference.corridor->speed_limit_at(node.near_station + 2 * half_length));
    if (std::isinf(limit)) return cost;
    // It also needs time to ease off the brake.
    const double excess = std::max(0.0, node.ego.speed - limit);
    const double allowed = limit + std::max(excess - braking * node.time(), excess * std::exp(-node.time()));
    // Whether anything is worth speeding for has been weighed with the manoeuvre.
    return cost +
           speeding_price *
               ramp(body.speed - std::max(allowed, reference.guide ? reference.guide->speeds[node.index] : 0), 0.1);
  }
};

}  // namespace riskway
