#include <fmt/format.h>

#include <cmath>

#include "sim/storyboard/distance.hpp"
#include "sim/storyboard/places.hpp"
#include "sim/storyboard/private_actions.hpp"
#include "sim/storyboard/transition.hpp"

namespace riskway::storyboard {
namespace {

/// The lane that holds the entity, which need not be the one that it keeps to.
opendrive::LanePosition lane_under(const Entity& entity, const opendrive::RoadGraph& roads) {
  if (entity.lane.road < 0) throw std::invalid_argument(quoted_input(entity.definition->name) + " is on no road");
  return roads.position_at(entity.lane.road, entity.lane.s, roads.t_of(entity.lane), entity.lane.direction);
}

int target_lane(const LaneChangeAction& action, const Entity& entity, const Scene& scene) {
  if (action.entity < 0) return action.lane;
  opendrive::LanePosition other = lane_under(scene.entities[action.entity], scene.roads);
  other.lane = opendrive::lane_beside(other.lane, action.lane * other.direction);
  if (other.road == entity.lane.road) return other.lane;
  // Lanes have other ids on another road, so follow this one to abreast of the actor.
  other = place_in_lane(scene.roads, other.road, other.lane, other.s, 0).lane;
  Entity probe = scene.entities[action.entity];
  probe.lane = other;
  const double way = separation(probe, DistanceTarget::of(entity), CoordinateSystem::road, scene.roads).apart.x();
  opendrive::Route toward{{entity.lane.road}};
  if (!std::isnan(way)) scene.roads.advance_in_s(other, way, toward);
  return other.lane;
}

void jump_to_offset(Entity& entity, double offset, const Scene& scene) {
  entity.lane.offset = offset;
  entity.travel(0, scene.roads);
}

}  // namespace

void take_lateral(Entity& entity, RunningAction action) {
  entity.is_crossing = false;
  if (entity.following && entity.following->is_timed) entity.longitudinal = {};
  entity.following.reset();
  entity.lateral = std::move(action);
}

void start(const LaneChangeAction& action, int element, Entity& entity, const Scene& scene) {
  opendrive::LanePosition lane = lane_under(entity, scene.roads);
  lane.lane = place_in_lane(scene.roads, lane.road, target_lane(action, entity, scene), lane.s, 0).lane.lane;
  const double from =
      (scene.roads.t_of(entity.lane) - scene.roads.road(lane.road).centre_at(lane.lane, lane.s)) * lane.direction;
  const double to = action.offset * lane.direction;
  lane.offset = from;
  entity.lane = lane;
  const auto [shape, dimension, value, keeps_to_limits] = action.dynamics;
  const double extent = dimension == DynamicsDimension::rate ? duration_at_rate(shape, to - from, value) : value;
  take_lateral(entity, {});
  if (shape == DynamicsShape::step || extent == 0) {
    jump_to_offset(entity, to, scene);
    return;
  }
  entity.lateral = {element, [=, share = 0.0](const Entity& self, const Scene& now) mutable {
                      const bool is_by_distance = action.dynamics.dimension == DynamicsDimension::distance;
                      share += now.step * (is_by_distance ? std::abs(self.speed) : 1) / extent;
                      return Progress{std::lerp(from, to, eased(action.dynamics.shape, share)), is_whole(share)};
                    }};
}

void start(const LaneOffsetAction& action, int element, Entity& entity, const Scene& scene) {
  const auto target = [action](const Entity& self, const Scene& now) {
    const double own = action.offset * (action.is_as_it_faces ? 1 : self.lane.direction);
    if (action.entity < 0) return own;
    const DistanceTarget other = DistanceTarget::of(now.entities[action.entity]);
    const double left = separation(self, other, CoordinateSystem::road, now.roads).apart.y();
    return self.lane.offset + (std::isnan(left) ? 0 : left + own);
  };
  if (entity.lane.road < 0) throw std::invalid_argument(quoted_input(entity.definition->name) + " is on no road");
  const double from = entity.lane.offset;
  const double first_target = target(entity, scene);
  // The peak acceleration is this times the change over the duration squared. A linear change has none, and takes as
  // long as a cubic one.
  const double peak = action.shape == DynamicsShape::sinusoidal ? pi * pi / 2 : 6;
  const bool is_step = action.shape == DynamicsShape::step || from == first_target;
  const double duration = is_step ? 0 : std::sqrt(peak * std::abs(first_target - from) / action.max_acceleration);
  // An offset from itself would run away.
  const bool moves_on = action.is_continuous && (action.entity < 0 || &scene.entities[action.entity] != &entity);
  take_lateral(entity, {});
  if (duration == 0) jump_to_offset(entity, first_target, scene);
  if (duration == 0 && !action.is_continuous) return;
  entity.lateral = {element, [=, share = 0.0](const Entity& self, const Scene& now) mutable {
                      share += now.step / duration;
                      const double to = moves_on ? target(self, now) : first_target;
                      return Progress{std::lerp(from, to, eased(action.shape, share)),
                                      is_whole(share) && !action.is_continuous};
                    }};
}

}  // namespace riskway::storyboard
