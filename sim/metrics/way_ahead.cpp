#include "sim/metrics/way_ahead.hpp"

#include "sim/metrics/encounter.hpp"

namespace riskway {

WayAhead::WayAhead(const Map& map, const ObservedActor& vehicle, double reach)
    : map_(&map), start_(vehicle.footprint.pose), reach_(reach), half_width_(vehicle.footprint.shape.width() / 2) {
  constexpr double lane_reach = 6;  // m; a wide road has only one lane
  constexpr std::size_t most_paths = 8;
  if (vehicle.speed < 0) start_.heading += pi;
  const std::optional<LaneSpot> own = map.along(start_, lane_reach);
  if (!own || !own->is_abreast()) return;
  const std::vector<LanePath> paths = paths_from(map.lanes, own->lane, own->station, 0, reach, most_paths);
  if (paths.empty()) return;
  path_ = std::ranges::min(paths, {}, [&](const LanePath& path) {
    const bool branches_off = path.size() > 1 && path.front().to < map.lanes[own->lane].centerline.length();
    return std::pair(branches_off, std::abs(start_.to_local(pose_on(map.lanes, path, reach).position).y()));
  });
  offset_ = own->offset;
  drift_ = velocity_of(vehicle).dot(turned_left(unit_vector(own->heading)));
}

WayAhead::Place WayAhead::place_of(const ObservedActor& other) const {
  const Pose& pose = other.footprint.pose;
  const Eigen::Vector2d local = start_.to_local(pose.position);
  const auto [station, offset] = path_.empty() ? PolylinePlace{local.x(), local.y()}
                                               : locate_on(map_->lanes, path_, pose.position, reach_ / 2, reach_ / 2);
  const double heading = path_.empty() ? start_.heading : pose_on(map_->lanes, path_, station).heading;
  const Eigen::Vector2d along = unit_vector(heading);
  Place place{.station = station,
              .offset = offset - offset_,
              .near_end = station - half_extent_along(other.footprint, heading),
              .half_width = half_extent_along(other.footprint, heading + pi / 2),
              .alignment = std::cos(pose.heading - heading),
              .speed = velocity_of(other).dot(along),
              .drift = velocity_of(other).dot(turned_left(along))};
  // A vehicle that changes lanes is no wider for the few degrees that it is turned.
  if (place.alignment > std::cos(10 * degree)) place.half_width = other.footprint.shape.width() / 2;
  return place;
}

bool WayAhead::is_blocked_by(const Place& other) const {
  return other.station > 0 && other.station < reach_ && std::abs(other.offset) < half_width_ + other.half_width;
}

bool WayAhead::is_entered_by(const Place& other, double elapsed) const {
  // The drift is that at the end of the time, so it gets twice as long.
  const double offset_before = other.offset - 2 * elapsed * (other.drift - drift_);
  return is_blocked_by(other) && std::abs(offset_before) >= half_width_ + other.half_width &&
         std::abs(other.drift) > std::abs(drift_);
}

std::optional<Priority> WayAhead::priority_over(const ObservedActor& other, const Place& place,
                                                const JudgedMoment& now) const {
  if (path_.empty() || !now.task.map->has_rules) return std::nullopt;
  const Map& map = *now.task.map;
  const double length = other.footprint.shape.length();
  const std::vector<LaneSpot> spots = map_->near(other.footprint.pose.position, length);
  for (const LaneStretch& stretch : path_) {
    for (const auto& [index, stations] : map.marks[stretch.lane].conflicts) {
      const auto is_in_it = [&](const LaneSpot& spot) {
        return spot.lane == map.conflicts[counterpart_of(index)].lane &&
               std::abs(spot.offset) < map.lanes[spot.lane].width / 2 &&
               std::cos(spot.heading - other.footprint.pose.heading) > 0.5;
      };
      if (Range{stations.low - length, stations.high + length}.holds(stretch.on_lane(place.station)) &&
          std::ranges::any_of(spots, is_in_it))
        return priority_at(map, index, now.signals);
    }
  }
  return std::nullopt;
}

const Lane* WayAhead::lane_at(double station) const {
  return path_.empty() ? nullptr : &map_->lanes[stretch_at(path_, station).lane];
}

}  // namespace riskway
