#include "sim/world/flow_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "planner/base/limits.hpp"
#include "planner/base/random.hpp"
#include "sim/world/new_vehicles.hpp"

namespace riskway {
namespace {

PathRules way_of(const Flow& flow, const Environment& environment) {
  const Map* map = environment.map.get();
  const std::optional<int> lane = lane_with_id(map->lanes, flow.lane);
  if (!lane) throw std::invalid_argument("the flow '" + flow.id + "' names an unknown lane");
  const Lanes& lanes = map->lanes;
  const LanePlace start{*lane, lanes[*lane].overhang};
  LanePath path =
      links_toward(lanes, start, lane_with_id(lanes, flow.behaviour.lane).value_or(*lane)).value_or(LanePath());
  if (path.empty()) throw std::invalid_argument("the flow '" + flow.id + "' cannot get to its destination");
  go_on(lanes, path, path.back().from);
  return rules_along(*map, std::move(path), 0);
}

}  // namespace

FlowSource::FlowSource(const Flow& flow, const Environment& environment)
    : flow_(&flow),
      environment_(&environment),
      way_(way_of(flow, environment)),
      arrivals_(random_stream(environment.seed, "flow", flow.id)),
      due_(flow.start + draw_headway()) {}

double FlowSource::draw_headway() { return -std::log(draw_uniform(arrivals_)) * 3600 / flow_->vehicles_per_hour; }

Actor FlowSource::vehicle_at(double station) const {
  constexpr double bicycle_speed = 5;  // m/s
  const Lanes& lanes = environment_->map->lanes;
  const std::string id = fmt::format("{}-{}", flow_->id, made_ + 1);
  std::mt19937_64 stream = random_stream(environment_->seed, "flow vehicle", id);
  std::array<double, actor_type_count> sums{};
  std::partial_sum(flow_->mix.begin(), flow_->mix.end(), sums.begin());
  const auto type =
      static_cast<ActorType>(std::ranges::upper_bound(sums, draw_uniform(stream) * sums.back()) - sums.begin());

  Behaviour behaviour = flow_->behaviour;
  const double mean = type == ActorType::bicycle ? std::min(flow_->speed, bicycle_speed) : flow_->speed;
  behaviour.cruise_speed = mean * (1 + flow_->speed_spread * std::clamp(draw_normal(stream), -2.0, 2.0));
  if (type == ActorType::truck || type == ActorType::bus || type == ActorType::bicycle) behaviour.acceleration /= 2;
  const LaneStretch& here = stretch_at(way_.path, station);
  const auto is_destination = [&](const LaneStretch& stretch) { return lanes[stretch.lane].id == behaviour.lane; };
  if (std::none_of(&here, &way_.path.back() + 1, is_destination)) behaviour.lane = lanes[here.lane].id;
  const double limit = behaviour.obeys.speed_limits ? lanes[here.lane].speed_limit : max_speed;
  const ConstantVelocity motion{pose_on(lanes, way_.path, station), std::min(behaviour.cruise_speed, limit)};
  return {id, type, actor_shape(type, {}, {}), motion, std::nullopt, behaviour};
}

void FlowSource::fill(std::vector<Actor>& actors, const ObservedActor& ego) {
  constexpr int most_vehicles = 10'000;
  if (flow_->start > 0) return;
  const IdmSettings& idm = flow_->behaviour.idm;
  const Lanes& lanes = environment_->map->lanes;
  const double end = way_.path.back().end() - lanes[way_.path.back().lane].overhang;
  std::vector<ObservedActor> others{ego};
  for (const Actor& actor : actors) {
    if (const auto there = actor_at(actor, 0); there && actor.present) others.push_back(*there);
  }
  double arrival = 0;  // the station that it would have without the others
  double least = 0;
  for (int tried = 0; tried < most_vehicles; ++tried) {
    arrival += flow_->speed * draw_headway();
    const double station = std::max(arrival, least);
    if (station > end) break;
    Actor vehicle = vehicle_at(station);
    const ObservedActor self = actor_at(vehicle, 0).value_or(ObservedActor());
    const double length = vehicle.shape.length();
    const Range way{station - length, station + length + needed_gap(idm, self.speed, 0) / 1.25};
    const auto is_near = [&](const auto& rule) { return rule.stations.high > way.low && rule.stations.low < way.high; };
    const auto is_in_way = [&](const ObservedActor& other) { return fitting_speed(self, idm, other) != self.speed; };
    if (std::ranges::any_of(way_.lines, is_near) || std::ranges::any_of(way_.crosswalks, is_near) ||
        std::ranges::any_of(way_.junctions, is_near) || std::ranges::any_of(others, is_in_way))
      continue;
    least = station + 1.5 * length + 1.2 * needed_gap(idm, self.speed, self.speed);
    others.push_back(self);
    actors.push_back(std::move(vehicle));
    ++made_;
  }
}

std::optional<std::string> FlowSource::shortfall(double time) const {
  constexpr double noticeable = 5;  // vehicles; fewer come together by chance
  const double end = std::min(time, flow_->end);
  const double waiting = (end - due_) * flow_->vehicles_per_hour / 3600;
  if (waiting < noticeable) return std::nullopt;
  return fmt::format(
      "the flow '{}' delivered about {:.0f} of its {:g} vehicles an hour, as its lane had no room for more", flow_->id,
      flow_->vehicles_per_hour * (due_ - flow_->start) / (end - flow_->start), flow_->vehicles_per_hour);
}

std::optional<Actor> FlowSource::enter(double time, const WorldState& present) {
  if (time < due_ || time > flow_->end) return std::nullopt;
  Actor vehicle = vehicle_at(0);
  const std::optional<double> speed = entry_speed(vehicle, way_, present);
  if (!speed) return std::nullopt;
  std::get<ConstantVelocity>(vehicle.motion).speed = *speed;
  due_ += draw_headway();
  ++made_;
  return vehicle;
}

}  // namespace riskway
