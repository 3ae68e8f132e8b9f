#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "planner/map/make_map.hpp"

namespace riskway {
namespace {

/// Two trucks pass each other if their centrelines are this far apart (m).
constexpr double passing_distance = 2.9;
/// Narrower lanes are still side by side at this share of their mean width apart.
constexpr double narrowing = 0.94;
constexpr double same_direction = 30 * degree;

/// One station of a lane, and the nearest of another.
struct StationPair {
  double own = 0;
  double other = 0;
};

/// A stretch on which a lane is too near to another for vehicles to pass.
struct Overlap {
  Range stations;
  bool starts_in_line = false;  // as where one lane follows the other, or branches off it
  double widest_angle = 0;      // between the two lines, whichever way they run
  double least_distance = std::numeric_limits<double>::infinity();
  StationPair nearest{};
  std::optional<StationPair> joint{};  // where they first are one line

  void add(double station, double heading, const LaneSpot& spot) {
    constexpr double same_line = 0.5;  // m
    const double angle = std::abs(wrap_angle(spot.heading - heading));
    if (std::isinf(least_distance)) starts_in_line = std::abs(spot.offset) < 1 && angle < same_direction;
    stations.high = station;
    widest_angle = std::max(widest_angle, std::min(angle, pi - angle));
    if (spot.distance < least_distance) nearest = {station, spot.station};
    least_distance = std::min(least_distance, spot.distance);
    if (!joint && spot.distance <= same_line && angle < same_direction) joint = nearest;
  }

  /// Neighbours that narrow a little are no conflict.
  [[nodiscard]] bool is_conflict() const {
    return !starts_in_line && (least_distance < 2 || widest_angle > same_direction / 2);
  }
};

/// How far the middle of a bus is from the line, on the inner side of a bend.
Eigen::Vector2d off_tracking(const Polyline& line, double station) {
  constexpr double half_wheelbase = 4;  // m
  return (line.point_at(station - half_wheelbase) + line.point_at(station + half_wheelbase)) / 2 -
         line.point_at(station);
}

bool is_too_near(const Lanes& lanes, int lane, double station, const LaneSpot& spot) {
  const Polyline& own = lanes[lane].centerline;
  const Polyline& other = lanes[spot.lane].centerline;
  const Eigen::Vector2d toward = (other.point_at(spot.station) - own.point_at(station)).normalized();
  const double swept = toward.dot(off_tracking(own, station) - off_tracking(other, spot.station));
  const double mean_width = (lanes[lane].width + lanes[spot.lane].width) / 2;
  return spot.distance - std::max(0.0, swept) < std::min(passing_distance, narrowing * mean_width);
}

/// By the other lane.
std::map<int, std::vector<Overlap>> overlaps_of(const Lanes& lanes, const LaneIndex& index, int lane) {
  constexpr double usual_step = 0.5;  // m
  constexpr double widest_sweep = 1;  // m
  constexpr double most_steps = 40'000;
  const Polyline& line = lanes[lane].centerline;
  const int steps = static_cast<int>(std::min(std::ceil(line.length() / usual_step), most_steps));
  const double step = line.length() / steps;
  std::map<int, std::vector<Overlap>> all;
  for (int k = 0; k <= steps; ++k) {
    const double station = k * step;
    for (const LaneSpot& spot : index.near(lanes, line.point_at(station), passing_distance + widest_sweep)) {
      if (spot.lane == lane || !is_too_near(lanes, lane, station, spot)) continue;
      std::vector<Overlap>& overlaps = all[spot.lane];
      if (overlaps.empty() || overlaps.back().stations.high < station - 1.5 * step) {
        overlaps.push_back({{std::max(0.0, station - step / 2), station}});
      }
      overlaps.back().add(station, line.pose_at(station).heading, spot);
    }
  }
  return all;
}

double tightest_radius(const Polyline& line, const Range& stations) {
  constexpr double chord = 3;  // m
  constexpr int samples = 8;
  double turn = 1e-6;
  for (int k = 0; k <= samples; ++k) {
    const double station = std::lerp(stations.low, stations.high, 1.0 * k / samples);
    const double change = line.pose_at(station + chord / 2).heading - line.pose_at(station - chord / 2).heading;
    turn = std::max(turn, std::abs(wrap_angle(change)));
  }
  return chord / turn;
}

}  // namespace

std::vector<Conflict> find_conflicts(const Lanes& lanes, const LaneIndex& index) {
  std::vector<std::map<int, std::vector<Overlap>>> overlaps;
  overlaps.reserve(lanes.size());
  for (int lane = 0; lane < std::ssize(lanes); ++lane) overlaps.push_back(overlaps_of(lanes, index, lane));

  std::vector<Conflict> conflicts;
  const auto add = [&](int lane, Range stations, const std::optional<double>& joint) {
    if (joint) stations.high = std::max(stations.low, *joint);
    conflicts.push_back({.lane = lane,
                         .stations = stations,
                         .is_merge = joint.has_value(),
                         .radius = tightest_radius(lanes[lane].centerline, stations)});
  };
  const auto add_pair = [&](int lane, const Overlap& own, int other) {
    const std::vector<Overlap>& theirs = overlaps[other][lane];
    const auto match = std::ranges::find_if(theirs, [&](const Overlap& overlap) {
      return std::abs(overlap.stations.nearest(own.nearest.other) - own.nearest.other) < 1;
    });
    if (match == theirs.end() || !own.is_conflict() || !match->is_conflict()) return;
    add(lane, own.stations, own.joint ? std::optional(own.joint->own) : std::nullopt);
    add(other, match->stations, own.joint ? std::optional(own.joint->other) : std::nullopt);
  };
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    for (auto entry = overlaps[lane].upper_bound(lane); entry != overlaps[lane].end(); ++entry) {
      for (const Overlap& own : entry->second) add_pair(lane, own, entry->first);
    }
  }
  return conflicts;
}

}  // namespace riskway
