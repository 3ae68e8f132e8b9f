#include "sim/world/population.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "planner/base/random.hpp"
#include "sim/scenario/flow.hpp"
#include "sim/world/new_vehicles.hpp"

namespace riskway {

Population::Population(const Environment& environment)
    : environment_(&environment),
      stream_(random_stream(environment.seed, "population", "")),
      missing_(environment.map->lanes.empty() ? 0 : environment.traffic.vehicles) {
  if (missing_ == 0) return;
  const Lanes& lanes = environment.map->lanes;
  std::vector<bool> is_entered(lanes.size());
  double length = 0;
  for (const Lane& lane : lanes) {
    summed_lengths_.push_back(length += lane.centerline.length() - 2 * lane.overhang);
    if (std::isfinite(lane.speed_limit)) top_speed_ = std::max(top_speed_, lane.speed_limit);
    for (const LaneLink& link : lane.links) is_entered[link.lane] = is_entered[link.lane] || link.entry < 1;
  }
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    if (!is_entered[lane]) entrances_.push_back(lane);
  }
}

std::optional<Actor> Population::at(int lane, double station, const WorldState& present) {
  constexpr double turn_share = 0.35;
  constexpr double sight = 200;  // m
  const Map& map = *environment_->map;
  Behaviour behaviour = Flow().behaviour;
  behaviour.lane = map.lanes[lane].id;
  behaviour.turn_share = turn_share;
  behaviour.cruise_speed = top_speed_ * std::lerp(0.85, 1.0, draw_uniform(stream_));
  const Shape shape = actor_shape(ActorType::car, {}, {});
  LanePath path{{lane, station, map.lanes[lane].centerline.length()}};
  go_on(map.lanes, path, station, {}, sight);
  const PathRules way = rules_along(map, std::move(path), shape.length());
  const auto is_here = [&](const auto& rule) { return rule.stations.low < shape.length(); };
  if (std::ranges::any_of(way.junctions, is_here) || std::ranges::any_of(way.crosswalks, is_here)) return std::nullopt;
  const ConstantVelocity motion{map.lanes[lane].centerline.pose_at(station),
                                std::min({behaviour.cruise_speed, map.lanes[lane].speed_limit, town_speed})};
  Actor vehicle{fmt::format("{}-{}", population_id, made_ + 1), ActorType::car, shape, motion, std::nullopt, behaviour};
  const std::optional<double> speed = entry_speed(vehicle, way, present);
  if (!speed) return std::nullopt;
  std::get<ConstantVelocity>(vehicle.motion).speed = *speed;
  ++made_;
  --missing_;
  return vehicle;
}

std::optional<Actor> Population::anywhere(const WorldState& present, double least_ego_distance) {
  const double place = draw_uniform(stream_) * summed_lengths_.back();
  const auto end = std::ranges::lower_bound(summed_lengths_, place);
  const int index = static_cast<int>(end - summed_lengths_.begin());
  const Lane& lane = environment_->map->lanes[index];
  const double station = lane.overhang + *end - place;
  if ((lane.centerline.point_at(station) - present.ego().footprint.pose.position).norm() < least_ego_distance)
    return std::nullopt;
  return at(index, station, present);
}

void Population::fill(std::vector<Actor>& actors, const ObservedActor& ego) {
  constexpr int most_failures = 200;  // in a row
  constexpr double ego_room = 20;     // m
  std::vector<ObservedActor> others;
  for (const Actor& actor : actors) {
    if (const auto there = actor_at(actor, 0); there && actor.present) others.push_back(*there);
  }
  for (int failures = 0; missing_ > 0 && failures < most_failures;) {
    const WorldState present(others, ego, {}, environment_->map.get());
    std::optional<Actor> vehicle;
    for (failures = 0; !vehicle && failures < most_failures; ++failures) vehicle = anywhere(present, ego_room);
    if (!vehicle) break;
    others.push_back(actor_at(*vehicle, 0).value_or(ObservedActor()));
    actors.push_back(std::move(*vehicle));
  }
  placed_at_start_ = made_;
}

void Population::note_left(std::string_view id) {
  if (made_ > 0 && is_member_of(std::string(population_id), id)) ++missing_;
}

std::optional<Actor> Population::enter(const WorldState& present) {
  constexpr double out_of_mind = 100;  // m
  if (missing_ == 0) return std::nullopt;
  if (entrances_.empty()) return anywhere(present, out_of_mind);
  const int lane = entrances_[static_cast<std::size_t>(draw_uniform(stream_) * static_cast<double>(entrances_.size()))];
  return at(lane, environment_->map->lanes[lane].overhang, present);
}

std::optional<std::string> Population::shortfall() const {
  if (placed_at_start_ >= environment_->traffic.vehicles) return std::nullopt;
  return fmt::format("at the start, the lanes had room for only {} of the {} of traffic.vehicles", placed_at_start_,
                     environment_->traffic.vehicles);
}

}  // namespace riskway
