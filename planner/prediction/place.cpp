#include "planner/prediction/place.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

constexpr double search_radius = 6;  // m to a centreline
constexpr double notice_time = 6;    // s before the ego draws level, from which it matters to someone

/// Whether it begins within a few steps of the point.
bool is_close_to(const Crosswalk& crosswalk, const Eigen::Vector2d& point) {
  constexpr double few_steps = 2.5;  // m
  const Polygon& corners = crosswalk.corners;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    if ((nearest_on(corners[k], corners[(k + 1) % corners.size()], point) - point).norm() < few_steps) return true;
  }
  return polygon_contains(corners, point);
}

}  // namespace

Place::Place(const Task& task, const Observation& observation)
    : map_(task.map.get()),
      fixed_(&task.fixed),
      ego_(observation.ego_when_seen.value_or(observation.ego)),
      stops_(task, observation) {}

const Outline* Place::walls() const {
  return fixed_ == nullptr || fixed_->empty() ? nullptr : &fixed_->rough_outline();
}

bool Place::is_on_street(const ObservedActor& actor) const {
  const Pose& pose = actor.footprint.pose;
  return std::ranges::any_of(map_->near(pose.position, search_radius), [&](const LaneSpot& spot) {
    return std::abs(std::sin(spot.heading - pose.heading)) < 0.5;
  });
}

std::optional<Kerb> Place::kerb_near(const ObservedActor& actor) const {
  if (lanes().empty()) return std::nullopt;
  const Pose& pose = actor.footprint.pose;
  std::optional<Kerb> kerb;
  for (const LaneSpot& spot : map_->near(pose.position, search_radius)) {
    const double distance = spot.distance - lanes()[spot.lane].width / 2;
    if (spot.is_abreast() && (!kerb || distance < kerb->distance))
      kerb = {unit_vector(spot.heading - pose.heading - std::copysign(pi / 2, spot.offset)), distance};
  }
  if (!kerb || kerb->distance <= 0 || !map_->under(pose.position).empty()) return std::nullopt;
  const Eigen::Vector2d edge = pose.to_world(kerb->distance * kerb->toward);
  kerb->has_crosswalk =
      std::ranges::any_of(map_->crosswalks, [&](const Crosswalk& crosswalk) { return is_close_to(crosswalk, edge); });
  if (ego_) {
    const Eigen::Vector2d seen = ego_->pose.to_local(edge);
    kerb->ego_comes = seen.x() > 0 && seen.norm() < notice_time * ego_->speed;
  }
  return kerb;
}

std::optional<PassingLane> Place::passing_lane_of(const ObservedActor& actor) const {
  constexpr Range next_lane{2.2, 5};  // m between two vehicles' middles
  if (!ego_) return std::nullopt;
  const Pose& pose = actor.footprint.pose;
  const double closing = ego_->speed - actor.speed;
  const double turn = wrap_angle(ego_->pose.heading - pose.heading);
  const Eigen::Vector2d seen = pose.to_local(ego_->pose.position);
  // In a bend, the chord between the two runs halfway between their headings.
  const double aside = cross(unit_vector(turn / 2), seen);
  if (closing <= 0 || std::abs(turn) > 30 * degree || !next_lane.holds(std::abs(aside)) ||
      !Range{-notice_time * closing - actor.footprint.shape.length(), actor.footprint.shape.length()}.holds(seen.x()))
    return std::nullopt;
  const std::optional<LaneSpot> lane = map_->along({pose.to_world({0, aside}), pose.heading}, next_lane.low / 2);
  if (!lane) return std::nullopt;
  return PassingLane{aside - lane->offset, closing};
}

}  // namespace riskway
