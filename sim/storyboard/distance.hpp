#pragma once

#include "sim/storyboard/entity.hpp"

namespace riskway::storyboard {

/// What a distance is measured to: an entity, or a place, which has no size and stands.
struct DistanceTarget {
  Place place;
  Footprint footprint;
  Eigen::Vector2d velocity = Eigen::Vector2d::Zero();

  static DistanceTarget of(const Entity& entity);
  static DistanceTarget of(const Place& place) { return {place, {place.pose, {}}}; }
};

/// Where a target lies as seen from an entity: x is ahead, and y to the left.
struct Separation {
  Eigen::Vector2d apart;     ///< between the reference points; NaN if no road joins them
  Eigen::Vector2d velocity;  ///< of the target, less that of the entity
  /// The values of `apart` between which the boxes overlap, for each axis by itself.
  Eigen::Vector2d overlap_from;
  Eigen::Vector2d overlap_to;

  /// What is left of `apart` between the boxes.
  [[nodiscard]] Eigen::Vector2d gap() const { return apart - apart.cwiseMax(overlap_from).cwiseMin(overlap_to); }
};

/// An entity without a trajectory has its lane's system in place of that, and one without a road its own.
Separation separation(const Entity& from, const DistanceTarget& to, CoordinateSystem system,
                      const opendrive::RoadGraph& roads);

double distance_between(const Entity& from, const DistanceTarget& to, const DistanceMeasure& measure,
                        const opendrive::RoadGraph& roads);

/// How far the entity has yet to go to a place, along its trajectory or lane. It is negative once it has passed.
double way_to(const Entity& entity, const Place& place, const opendrive::RoadGraph& roads);

}  // namespace riskway::storyboard
