#include "planner/reference/lane_reference.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/map/road_patch.hpp"
#include "planner/reference/lane_corridor.hpp"
#include "planner/route/lane_search.hpp"

namespace riskway {

LaneReference::LaneReference(Task task, const DrivingStyle& style, const PlannerSettings& settings)
    : task_(std::move(task)),
      style_(style),
      horizon_(settings.horizon),
      keeps_limits_(settings.keeps_speed_limits()),
      route_(task_.route.value_or(Route())) {}

void LaneReference::follow(Route route, const VehicleState& ego) {
  route_ = std::move(route);
  const bool has_windows = !task_.goal.windows.empty();
  if (!keeps_limits_) route_.speed_limits.clear();
  corridor_ = std::make_shared<const Corridor>(lane_corridor(route_, style_, task_.cruise_speed));
  legs_ = std::make_shared<const std::vector<RouteLeg>>(std::vector<RouteLeg>{{route_.centerline}});
  const double overhang = corridor_overhang(route_);
  if (has_windows) {
    // Such a road starts at the ego, and may come by there again.
    centre_ = corridor_->locate(ego.pose.position, overhang);
    const double end = corridor_->locate(route_.centerline.back(), corridor_->last_station() - overhang).station;
    window_place_ = place_window(task_, *corridor_, centre_.station, end);
    return;
  }
  target_.reset();
  const Eigen::Vector2d travel = (via_passed_ < 0 || !route_.path.empty() ? 1 : -1) * unit_vector(ego.pose.heading);
  centre_ = corridor_->locate(ego.pose.position, corridor_->nearest_station(ego.pose.position, travel));
  find_tight_bends();
}

// The front swings out in a bend, so the body may also fit with the rear axle halfway that far inside.
void LaneReference::find_tight_bends() {
  const Vehicle& vehicle = task_.vehicle;
  const double step = vehicle.length / 8;
  const double front = vehicle.centre_offset() + vehicle.length / 2;
  const BoxIndex segments = index_segments(route_);
  tight_bends_.clear();
  for (double station = 0; station < corridor_->last_station(); station += step) {
    const double curvature = corridor_->curvature_between(station - step, station + step);
    if (std::abs(curvature) * vehicle.length < 0.05) continue;
    const auto fits = [&](double offset) {
      const Pose axle = corridor_->pose_at(station, offset);
      const Footprint body{centre_pose(vehicle, axle.position, axle.heading), vehicle.footprint()};
      return RoadPatch(route_, body.pose.position, body.shape.reach(), &segments).contains(body);
    };
    if (std::abs(curvature) * vehicle.turning_radius() < 1 && (fits(0) || fits(curvature * square(front) / 4)))
      continue;
    if (tight_bends_.empty() || station > tight_bends_.back().high + 3 * vehicle.length)
      tight_bends_.push_back({station, station});
    tight_bends_.back().high = station;
  }
}

Target LaneReference::target_at(int via_passed) const {
  const Goal& goal = task_.goal;
  const bool is_last = via_passed >= std::ssize(goal.via);
  const Eigen::Vector2d& point = is_last ? goal.position : goal.via[via_passed];
  const CorridorPlace<double> place = corridor_->locate(point, corridor_->nearest_station(point, {0, 0}));
  return {place.station, place.offset, is_last};
}

/// Turns the road round when the next target lies behind.
void LaneReference::aim(const Observation& observation) {
  if (std::exchange(via_passed_, observation.via_passed) != via_passed_ || !target_) target_ = target_at(via_passed_);
  if (centre_.station <= target_->station + task_.goal.radius) return;
  Route reversed = route_;
  std::ranges::reverse(reversed.centerline);
  std::ranges::reverse(reversed.speed_limits);
  reversed.path.clear();
  std::swap(reversed.left, reversed.right);
  follow(std::move(reversed), observation.ego);
  target_ = target_at(via_passed_);
}

bool LaneReference::take_other_lanes(const VehicleState& ego, const Surroundings& surroundings) {
  const Closures closures = [&](const Lane& lane, double from) {
    const Shape body = Shape::circle(task_.vehicle.width / 2);
    for (double station = from; station < lane.centerline.length(); station += body.radius) {
      if (surroundings.nearest({{lane.centerline.point_at(station)}, body}, body.radius).gap == 0) return station;
    }
    return std::numeric_limits<double>::infinity();
  };
  LaneRoute other = find_lane_route(route_.map, route_.left + route_.right, ego,
                                    windows_toward(task_.goal, via_passed_), corridor_->last_station(), closures);
  if (other.reaches_goal) follow(std::move(other.route), ego);
  return other.reaches_goal;
}

bool LaneReference::is_goal_off_lane() const {
  if (!target_ || !target_->is_last) return false;
  const Goal& goal = task_.goal;
  const double heading = corridor_->pose_at(target_->station).heading;
  const bool asks_more = std::isfinite(goal.max_speed) || std::isfinite(goal.heading.high);
  return !goal.heading.turned_toward(heading).holds(heading) ||
         (asks_more && std::abs(target_->offset) > goal.radius / 2);
}

void LaneReference::add_stop(const VehicleState& ego, const LaneScan& scan, Reference& reference) const {
  double station = std::numeric_limits<double>::infinity();  // of the centre
  if (target_ && target_->is_last) {
    station = target_->station + (is_goal_off_lane() ? 0 : overrun_for(task_.goal.max_speed, style_.stop_braking));
  }
  if (scan.block) {
    // There is no point in changing lanes to get a little further into a queue.
    double end = scan.block->station;
    for (const Lead& lead : scan.leads) {
      const bool is_near = lead.stations.low > scan.block->station - 4 * task_.vehicle.length;
      if (is_near && lead.offsets.holds(centre_.offset)) end = std::min(end, lead.stations.low);
    }
    const bool is_past_goal = target_ && target_->is_last && target_->station - task_.goal.radius < end;
    station =
        std::min(station, std::max(end - style_.stopping_gap, is_past_goal ? std::min(target_->station, end)
                                                                           : std::numeric_limits<double>::lowest()));
    if (!is_past_goal) reference.route = {RouteStatus::blocked, scan.block->id, legs_};
  }
  if (std::isinf(station)) return;
  reference.stop =
      stop_at(station - task_.vehicle.centre_offset(), reference.ego_station, ego.speed, style_.stop_braking);
}

Reference LaneReference::update(const Observation& observation, const Surroundings& surroundings, bool has_to_wait) {
  constexpr double lane_search_period = 1;  // s
  const VehicleState& ego = observation.ego;
  const std::vector<GoalWindow>& windows = task_.goal.windows;
  if (!corridor_) follow(route_, ego);
  centre_ = corridor_->locate(ego.pose.position, centre_.station);
  if (windows.empty()) aim(observation);

  const double speed = std::max(std::abs(ego.speed), task_.cruise_speed);
  const double sight = speed * horizon_.duration + square(speed) / (2 * style_.stop_braking) + 2 * task_.vehicle.length;
  const auto look = [&] {
    return scan_lane(*corridor_, surroundings, task_.vehicle, style_.least_gap, centre_, centre_.station + sight);
  };
  LaneScan scan = look();
  const double destination = target_ ? target_->station : window_place_.station.low;
  if (scan.block && route_.map && !has_to_wait && scan.block->station < destination &&
      observation.time >= next_lane_search_) {
    next_lane_search_ = observation.time + lane_search_period;
    if (take_other_lanes(ego, surroundings)) {
      if (windows.empty()) aim(observation);
      scan = look();
    }
  }

  Reference reference{.corridor = corridor_,
                      .ego_station = corridor_->locate(rear_axle(task_.vehicle, ego), centre_.station).station,
                      .target = target_,
                      .time = observation.time,
                      .leads = scan.leads,
                      .sight = sight,
                      .surroundings = surroundings,
                      .route = {.legs = legs_}};
  add_stop(ego, scan, reference);
  if (windows.empty()) return reference;
  reference.window = window_place_;
  if (scan.block && scan.block->station > window_place_.station.low) reference.route = {.legs = legs_};
  return reference;
}

Path LaneReference::lane_from(double station) const {
  const double step = task_.vehicle.width / 3;
  Path path{{{}, corridor_->pose_at(station)}};
  for (double way = step; way < horizon_.duration * task_.cruise_speed; way += step) {
    const Pose pose = corridor_->pose_at(station + way);
    path.push_back({{step, wrap_angle(pose.heading - path.back().pose.heading)}, pose});
  }
  return path;
}

Detour LaneReference::detour_to(Detour::Cause cause, double station) const {
  if (target_ && target_->station < station + task_.vehicle.length) return {cause};
  return {cause, lane_from(station)};
}

/// It takes in each further target that leaves less than `run_out` to get back into the lane and out again.
Detour LaneReference::detour_through_via(double run_out) const {
  Detour detour{Detour::Cause::via_point};
  Target last = target_at(via_passed_);
  for (int passed = via_passed_ + 1;; ++passed) {
    detour.via_headings.push_back(corridor_->pose_at(last.station).heading);
    const Target next = target_at(passed);
    if (next.station < last.station || next.station > last.station + 2 * run_out) break;
    if (next.is_last) return detour;
    last = next;
  }
  detour.rejoin = lane_from(last.station + run_out);
  return detour;
}

std::optional<Detour> LaneReference::detour(const Observation& observation, const Reference& reference,
                                            bool is_stuck) const {
  if (!target_) return std::nullopt;
  const double length = task_.vehicle.length;
  const double station = centre_.station;
  if (std::cos(observation.ego.pose.heading - centre_.heading()) < 0) {
    return detour_to(Detour::Cause::wrong_way, station + 4 * (style_.turning_radius + length));
  }
  const double lead_in = 3 * length + square(observation.ego.speed) / (2 * style_.firm_braking);
  const bool is_at_goal = target_->is_last && target_->station < station + lead_in;
  if (is_at_goal && (is_goal_off_lane() || is_stuck)) return Detour{Detour::Cause::goal_pose};
  const double lane_change = 3 * length + horizon_.duration / 2 * task_.cruise_speed;
  if (!target_->is_last && std::abs(target_->offset) > task_.goal.radius / 2 &&
      target_->station < station + lane_change) {
    return detour_through_via(lane_change);
  }
  for (const Range& bend : tight_bends_) {
    if (bend.high < reference.ego_station || bend.low > std::min(station + lead_in, target_->station)) continue;
    return detour_to(Detour::Cause::tight_bend, bend.high + 2 * length + style_.turning_radius);
  }
  if (!is_stuck || reference.route.status != RouteStatus::found) return std::nullopt;
  for (const Lead& lead : reference.leads) {
    const double aside = std::abs(lead.offsets.nearest(centre_.offset) - centre_.offset);
    if (aside > task_.vehicle.width / 2 || lead.stations.low > station + 2 * length) continue;
    // The first place beyond it at which the lane is free for a few lengths.
    const Shape room = Shape::box(4 * length, task_.vehicle.width);
    double free = lead.stations.low + 2 * length;
    while (free < target_->station && reference.surroundings.nearest({corridor_->pose_at(free), room}, 1).gap == 0)
      free += length;
    return detour_to(Detour::Cause::obstacle, free);
  }
  return std::nullopt;
}

}  // namespace riskway
