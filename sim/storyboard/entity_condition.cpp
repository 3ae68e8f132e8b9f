#include "sim/storyboard/entity_condition.hpp"

#include <cmath>

#include "sim/storyboard/distance.hpp"
#include "sim/storyboard/places.hpp"

namespace riskway::storyboard {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// As the entity faces.
double component_of(const Eigen::Vector2d& vector, const Entity& entity, DistanceKind kind) {
  return (entity.pose.rotation().transpose() * vector)[kind == DistanceKind::lateral ? 1 : 0];
}

double headway_of(const Entity& entity, const DistanceTarget& target, const DistanceMeasure& measure,
                  const Scene& scene) {
  const double ahead = separation(entity, target, measure.system, scene.roads).apart.x();
  if (ahead * entity.speed <= 0) return unknown;
  return distance_between(entity, target, measure, scene.roads) / std::abs(entity.speed);
}

double ttc_of(const Entity& entity, const DistanceTarget& target, const DistanceMeasure& measure, const Scene& scene) {
  const bool is_euclidean = measure.kind == DistanceKind::euclidean;
  const Separation between =
      separation(entity, target, is_euclidean ? CoordinateSystem::entity : measure.system, scene.roads);
  Eigen::Vector2d toward = between.apart;
  if (!is_euclidean) toward[measure.kind == DistanceKind::lateral ? 0 : 1] = 0;
  const double closing = -between.velocity.dot(toward.normalized());
  return closing > 0 ? distance_between(entity, target, measure, scene.roads) / closing : unknown;
}

bool is_in_area(const Entity& other, const Entity& entity, const EntityCondition& condition, const Scene& scene) {
  const Surroundings& area = condition.area;
  const bool counts = area.entities.empty() || std::ranges::count(area.entities, &other - scene.entities.data()) > 0;
  if (&other == &entity || !other.is_present || !counts) return false;
  const Separation between = separation(entity, DistanceTarget::of(other), CoordinateSystem::lane, scene.roads);
  if (!area.ahead.holds((condition.measure.is_freespace ? between.gap() : between.apart).x())) return false;
  const opendrive::LanePosition& own = entity.lane;
  if (own.road < 0) return true;
  const int lane =
      scene.roads.position_at(own.road, own.s, scene.roads.t_of(own) + own.direction * between.apart.y(), 1).lane;
  const opendrive::Road& road = scene.roads.road(own.road);
  if (!area.has_oncoming_lanes && road.direction_of(lane, own.s) != road.direction_of(own.lane, own.s)) return false;
  const auto index_of = [](int id) { return id > 0 ? id - 1 : id; };
  const auto holds_it = [&](const Range& lanes) {
    return lanes.holds(own.direction * (index_of(lane) - index_of(own.lane)));
  };
  return area.lanes.empty() || std::ranges::any_of(area.lanes, holds_it);
}

double measured(const EntityCondition& condition, const Entity& entity, const Entity* other, const Scene& scene) {
  const DistanceMeasure& measure = condition.measure;
  const auto target = [&] {
    if (condition.position) return DistanceTarget::of(place_of(*condition.position, scene));
    return DistanceTarget::of(other != nullptr ? *other : entity);
  };
  switch (condition.quantity) {
    case Quantity::speed:
      if (measure.kind == DistanceKind::euclidean) return entity.speed - (other != nullptr ? other->speed : 0);
      return component_of(entity.velocity, entity, measure.kind) -
             (other != nullptr ? component_of(other->velocity, entity, measure.kind) : 0);
    case Quantity::acceleration:
      return measure.kind == DistanceKind::euclidean ? entity.acceleration.norm()
                                                     : component_of(entity.acceleration, entity, measure.kind);
    case Quantity::others_near:
      return static_cast<double>(std::ranges::count_if(
          scene.entities, [&](const Entity& one) { return is_in_area(one, entity, condition, scene); }));
    case Quantity::heading_error: {
      const bool is_to_road = other == nullptr && measure.system != CoordinateSystem::entity && entity.lane.road >= 0;
      const double base = is_to_road ? scene.roads.road(entity.lane.road).pose_at(entity.lane.s).heading : 0;
      return std::abs(
          wrap_angle(entity.pose.heading - (other != nullptr ? other->pose.heading : base) - condition.angle));
    }
    case Quantity::travelled_distance:
      return entity.travelled;
    case Quantity::distance:
      return distance_between(entity, target(), measure, scene.roads);
    case Quantity::headway:
      return headway_of(entity, target(), measure, scene);
    default:
      return ttc_of(entity, target(), measure, scene);
  }
}

}  // namespace

bool holds(Rule rule, const Value& left, const Value& right) {
  constexpr double rounding = 1e-9;
  std::partial_ordering order = left <=> right;
  const double* a = std::get_if<double>(&left);
  const double* b = std::get_if<double>(&right);
  if (a != nullptr && b != nullptr && std::abs(*a - *b) <= rounding) order = std::partial_ordering::equivalent;
  const bool is_less = std::is_lt(order);
  const bool is_greater = std::is_gt(order);
  const std::array results{std::is_eq(order), is_less || is_greater, is_greater, std::is_gteq(order),
                           is_less,           std::is_lteq(order)};
  return results.at(static_cast<std::size_t>(rule));
}

void update(StateTimes& times, const Entity& entity, const Scene& scene) {
  const std::array are_so{std::abs(entity.speed) < standing_speed, entity.is_at_end_of_road,
                          !scene.roads.is_paved(entity.lane)};
  for (std::size_t k = 0; k < times.size(); ++k) times[k] = are_so[k] ? std::fmin(times[k], scene.time) : unknown;
}

std::vector<int> triggering_entities(const EntityCondition& condition, std::span<const StateTimes> times,
                                     const Scene& scene) {
  std::vector<int> triggering;
  for (const int index : condition.entities) {
    const Entity& entity = scene.entities[index];
    const auto holds_toward = [&](int other) {
      if (other == index || (other >= 0 && !scene.entities[other].is_present)) return false;
      const int state = static_cast<int>(condition.quantity) - static_cast<int>(Quantity::time_standing);
      const double value = state >= 0
                               ? scene.time - times[index].at(state)
                               : measured(condition, entity, other < 0 ? nullptr : &scene.entities[other], scene);
      return holds(condition.rule, value, condition.value);
    };
    if (entity.is_present && std::ranges::any_of(condition.others, holds_toward)) triggering.push_back(index);
  }
  if (condition.needs_all && triggering.size() < condition.entities.size()) triggering.clear();
  return triggering;
}

}  // namespace riskway::storyboard
