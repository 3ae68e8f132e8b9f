#include "sim/metrics/lane_keeping.hpp"

namespace riskway {
namespace {

constexpr double paint = 0.05;  // m by which a corner may be over a lane's edge

}  // namespace

bool keeps_lane(const Map& map, const Footprint& vehicle) {
  return std::ranges::any_of(map.under(vehicle.pose.position), [&](const LaneSpot& spot) {
    const Lane& lane = map.lanes[spot.lane];
    const double length = vehicle.shape.length();
    const auto is_inside = [&](const Eigen::Vector2d& corner) {
      return std::abs(lane.centerline.locate(corner, spot.station - length, spot.station + length).offset) <=
             lane.width / 2 + paint - vehicle.shape.radius;
    };
    return std::cos(spot.heading - vehicle.pose.heading) > 0.5 && std::ranges::all_of(corners(vehicle), is_inside);
  });
}

bool leaves_route(const JudgedMoment& now) {
  constexpr double usual_width = 3.5;  // m
  if (!now.task.route) return false;
  const LanePath& path = now.task.route->path;
  const Map& map = *now.task.map;
  const Footprint& ego = now.ego.footprint;
  const double reach = ego.shape.length() + usual_width;
  if (path.empty()) {
    const Polyline& centerline = *now.route;
    const double station = now.place.station;
    const std::optional<LaneSpot> own = map.along(centerline.pose_at(station), usual_width / 2);
    const double width = own ? map.lanes[own->lane].width : usual_width;
    return std::ranges::any_of(corners(ego), [&](const Eigen::Vector2d& corner) {
      return std::abs(centerline.locate(corner, station - reach, station + reach).offset) >
             width / 2 + paint - ego.shape.radius;
    });
  }
  std::vector<LaneSpot> spots = map.near(ego.pose.position, reach);
  std::erase_if(spots,
                [&](const LaneSpot& spot) { return std::ranges::count(path, spot.lane, &LaneStretch::lane) == 0; });
  return std::ranges::any_of(corners(ego), [&](const Eigen::Vector2d& corner) {
    return std::ranges::none_of(spots, [&](const LaneSpot& spot) {
      const Lane& lane = map.lanes[spot.lane];
      return std::abs(lane.centerline.locate(corner, spot.station - reach, spot.station + reach).offset) <=
             lane.width / 2 + paint - ego.shape.radius;
    });
  });
}

}  // namespace riskway
