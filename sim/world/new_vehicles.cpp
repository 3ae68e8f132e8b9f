#include "sim/world/new_vehicles.hpp"

#include <algorithm>
#include <cmath>

#include "riskmap/math/jet.hpp"

namespace riskway {

double needed_gap(const IdmSettings& idm, double speed, double leader_speed) {
  return idm.min_gap + speed * idm.time_gap + std::max(0.0, square(speed) - square(leader_speed)) / (2 * idm.braking);
}

std::optional<double> fitting_speed(const ObservedActor& self, const IdmSettings& idm, const ObservedActor& other,
                                    bool is_joining) {
  const Pose& pose = self.footprint.pose;
  const Eigen::Vector2d seen = pose.to_local(other.footprint.pose.position);
  const double turn = wrap_angle(other.footprint.pose.heading - pose.heading);
  const double room =
      self.footprint.shape.width() / 2 + half_extent_along(other.footprint, pose.heading + pi / 2) + 0.5;
  // In a bend, the chord between the two runs halfway between their headings.
  const double aside = std::abs(turn) < pi / 2 ? cross(unit_vector(turn / 2), seen) : seen.y();
  if (!is_joining && std::min(std::abs(aside), std::abs(seen.y())) > room) return self.speed;
  const double gap = clearance(self.footprint, other.footprint);
  const double theirs = std::max(0.0, other.speed * std::cos(turn));
  if (seen.x() < 0) return gap > needed_gap(idm, theirs, self.speed) ? std::optional(self.speed) : std::nullopt;
  if (gap > needed_gap(idm, self.speed, theirs)) return self.speed;
  const double matched = std::min(self.speed, theirs);
  return gap > needed_gap(idm, matched, theirs) ? std::optional(matched) : std::nullopt;
}

std::optional<double> entry_speed(const Actor& vehicle, const PathRules& way, const WorldState& present) {
  ObservedActor self = actor_at(vehicle, 0).value_or(ObservedActor());
  const IdmSettings& idm = vehicle.behaviour.idm;
  const auto slow_for = [&](const auto& rules) {
    if (rules.empty()) return;
    const double distance = rules.front().stations.low - vehicle.shape.length();
    self.speed = std::min(self.speed, std::sqrt(2 * idm.braking * std::max(0.0, distance)));
  };
  slow_for(way.lines);
  slow_for(way.crosswalks);
  slow_for(way.junctions);
  const double sight = needed_gap(idm, std::max(self.speed, present.top_speed()), 0) + 2 * present.largest_reach();
  const std::vector<Occupant> in_lane = present.lanes().on(way.path, {0, sight}, self.id);
  for (const ObservedActor* other : present.round(self, sight + vehicle.shape.length())) {
    const bool is_joining =
        std::ranges::any_of(in_lane, [&](const Occupant& one) { return one.actor->id == other->id; });
    const std::optional<double> speed = fitting_speed(self, idm, *other, is_joining);
    if (!speed) return std::nullopt;
    self.speed = *speed;
  }
  return self.speed;
}

}  // namespace riskway
