#include "sim/storyboard/distance.hpp"

#include <cmath>

#include "sim/metrics/encounter.hpp"

namespace riskway::storyboard {
namespace {

/// A curvilinear system: how far apart two points are in it, and the direction of its x axis at each.
struct Axes {
  Eigen::Vector2d apart;
  double heading_here = 0;
  double heading_there = 0;
};

Axes path_axes(const Entity& from, const PathFollowing& following, const Eigen::Vector2d& point) {
  const double station = following.path->station_of(point, following.station);
  const Pose here = following.path->pose_at(following.station);
  const Pose there = following.path->pose_at(station);
  const Eigen::Vector2d apart(station - following.station,
                              there.to_local(point).y() - here.to_local(from.pose.position).y());
  const double turn = following.sense < 0 ? pi : 0;
  return {following.sense * apart, here.heading + turn, there.heading + turn};
}

Axes road_axes(const opendrive::LanePosition& from, const opendrive::LanePosition& to, bool is_along_lane,
               const opendrive::RoadGraph& roads) {
  const auto heading_at = [&](const opendrive::LanePosition& position, int direction) {
    return roads.road(position.road).pose_at(position.s).heading + (direction < 0 ? pi : 0);
  };
  const double left = roads.t_of(from) * from.direction;
  Axes axes{Eigen::Vector2d::Constant(std::numeric_limits<double>::quiet_NaN())};
  for (const int sign : {1, -1}) {
    opendrive::LanePosition start = from;
    start.direction *= sign;
    const std::optional<opendrive::Route> route = roads.route_between(start, to, false);
    if (!route) continue;
    const double length = roads.length_of(*route, is_along_lane ? sign * left : 0);
    const int direction = sign * route->back().direction;
    if (length >= std::abs(axes.apart.x())) continue;
    axes = {{sign * length, roads.t_of(to) * direction - left},
            heading_at(from, from.direction),
            heading_at(to, direction)};
  }
  return axes;
}

Axes axes_of(const Entity& from, const Place& to, CoordinateSystem system, const opendrive::RoadGraph& roads) {
  if (system == CoordinateSystem::world) return {to.pose.position - from.pose.position};
  if (system == CoordinateSystem::trajectory && from.following)
    return path_axes(from, *from.following, to.pose.position);
  if (system != CoordinateSystem::entity && from.lane.road >= 0)
    return road_axes(from.lane, to.lane, system != CoordinateSystem::road, roads);
  return {from.pose.to_local(to.pose.position), from.pose.heading, from.pose.heading};
}

Eigen::Vector2d half_extents(const Footprint& footprint, double heading) {
  return {half_extent_along(footprint, heading), half_extent_along(footprint, heading + pi / 2)};
}

}  // namespace

DistanceTarget DistanceTarget::of(const Entity& entity) {
  return {{entity.pose, entity.lane}, entity.footprint(), entity.velocity};
}

Separation separation(const Entity& from, const DistanceTarget& to, CoordinateSystem system,
                      const opendrive::RoadGraph& roads) {
  const auto [apart, heading_here, heading_there] = axes_of(from, to.place, system, roads);
  const Pose here{from.pose.position, heading_here};
  const Pose there{to.place.pose.position, heading_there};
  const Footprint box = from.footprint();
  const Eigen::Vector2d middle = here.to_local(box.pose.position) - there.to_local(to.footprint.pose.position);
  const Eigen::Vector2d reach = half_extents(box, heading_here) + half_extents(to.footprint, heading_there);
  return {apart, there.rotation().transpose() * to.velocity - here.rotation().transpose() * from.velocity,
          middle - reach, middle + reach};
}

double distance_between(const Entity& from, const DistanceTarget& to, const DistanceMeasure& measure,
                        const opendrive::RoadGraph& roads) {
  if (measure.kind == DistanceKind::euclidean) {
    return measure.is_freespace ? clearance(from.footprint(), to.footprint)
                                : (to.place.pose.position - from.pose.position).norm();
  }
  const Separation between = separation(from, to, measure.system, roads);
  return std::abs(
      (measure.is_freespace ? between.gap() : between.apart)[measure.kind == DistanceKind::lateral ? 1 : 0]);
}

double way_to(const Entity& entity, const Place& place, const opendrive::RoadGraph& roads) {
  const double ahead = axes_of(entity, place, CoordinateSystem::trajectory, roads).apart.x();
  if (std::isnan(ahead)) return entity.pose.to_local(place.pose.position).x();
  return entity.following ? entity.following->sense * ahead : ahead;
}

}  // namespace riskway::storyboard
