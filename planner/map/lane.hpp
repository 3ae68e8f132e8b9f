#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "planner/geometry/polyline.hpp"

namespace riskway {

/// At `station`, traffic may go on in `lane`, which it joins at `entry`.
struct LaneLink {
  double station = 0;
  int lane = 0;
  double entry = 0;
};

/// What is painted on a lane's edge.
enum class Marking : std::uint8_t { unknown, none, dashed, solid };
inline constexpr std::array<std::string_view, 4> marking_names{"unknown", "none", "dashed", "solid"};

/// One edge of a lane, as its traffic sees it.
struct LaneBoundary {
  std::optional<Polyline> line{};  ///< without one, it is half the lane's width from the centreline
  Marking marking = Marking::unknown;
};

/// Where traffic goes, in the direction of the centreline's points.
struct Lane {
  std::string id;
  Polyline centerline;
  double width = 3.5;             ///< the usual one, where the boundaries vary
  std::vector<LaneLink> links{};  ///< in the order of their stations
  std::vector<int> alongside{};   ///< the neighbours that run the same way
  double speed_limit = std::numeric_limits<double>::infinity();
  int priority = 0;     ///< where no stop line decides, the higher goes first; with 0, that of the lane before it
  double overhang = 0;  ///< m at each end that only stand for a road going on straight
  LaneBoundary left{};
  LaneBoundary right{};
  int level = 0;                 ///< lanes of different levels cross over and under each other
  std::vector<int> yields_to{};  ///< lanes that go first, whatever the other rules say, unless they yield to it too

  /// Whether a point is between the boundaries. `place` is its projection onto the centreline.
  [[nodiscard]] bool spans(const Eigen::Vector2d& point, const PolylinePlace& place) const {
    constexpr double crack = 0.01;  // m
    const auto left_of = [&](const Polyline& line) {
      // In a full turn, a boundary gains pi times the width on the centreline.
      const double slack = pi * width + std::abs(line.length() - centerline.length());
      return line.locate(point, place.station - slack, place.station + slack).offset;
    };
    return (left.line ? left_of(*left.line) <= crack : place.offset <= width / 2) &&
           (right.line ? left_of(*right.line) >= -crack : place.offset >= -width / 2);
  }
};

using Lanes = std::vector<Lane>;

/// A part of a lane, between two of its stations.
struct LaneStretch {
  int lane = 0;
  double from = 0;
  double to = 0;
  double start = 0;  ///< the station of a path at which it begins

  [[nodiscard]] double end() const { return start + to - from; }
  [[nodiscard]] double on_path(double lane_station) const { return start + lane_station - from; }
  [[nodiscard]] double on_lane(double path_station) const { return from + path_station - start; }
};

/// A way through the lanes.
using LanePath = std::vector<LaneStretch>;

}  // namespace riskway
