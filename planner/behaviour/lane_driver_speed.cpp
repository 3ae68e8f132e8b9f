// How fast the driver goes: toward the route's speed, behind those in its line, and to a stop where it has to wait.

#include <algorithm>
#include <cmath>

#include "planner/behaviour/lane_driver.hpp"

namespace riskway {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
constexpr double least_room_share = 0.7;  // of the room that it would like to leave someone

}  // namespace

double closing_acceleration(double room, double closing_speed, double braking, double taper) {
  if (room <= 0) return (std::max(room / (2 * taper), -braking / 2) - closing_speed) / LaneDriver::response_time;
  const double allowed = approach_speed(room, braking, taper);
  return (allowed - closing_speed) / LaneDriver::response_time - braking * closing_speed / (allowed + braking * taper);
}

/// Whether it is where the ego is heading, or where the ego's front will still be when it gets there.
bool LaneDriver::is_in_line(const RoadUser& user, const FrenetBox& box, bool gives_way) const {
  if (box.stations.low < ego_.station + body_.centre) return false;
  // One who does not give way counts on being back in its lane before anyone who comes on is there.
  const bool comes_on = box.speed < -standstill && body_.gap_beside(lane_->offset, box.offsets) > 0;
  if (!gives_way && (user.weight < 0.5 || (comes_on && user.is_vehicle()))) return false;
  // Slowing down gives the ego time to leave someone their room. Beside what stands, it would only get stuck.
  const double room = user.type == ActorType::object ? 0 : scene_.room_for(user, box, 0);
  const double beside = body_.gap_beside(aim_, box.offsets);
  const bool moves_on = user.is_vehicle() ? box.speed > standstill : user.type == ActorType::pedestrian;
  const bool is_too_close = body_.gap_beside(aim_, box.swept) < 0 || (moves_on && beside < least_room_share * room);
  if (beside < 0 || (gives_way && is_too_close)) return true;
  const double leader = std::max(0.0, box.speed);
  const double speed = std::max(ego_.speed, 1.1 * leader + standstill);
  const double way = std::max(0.0, body_.gap_ahead(ego_, box)) * speed / (speed - leader);
  const double side = aim_ > ego_.offset ? 1 : -1;
  const double slope = std::min(steepest_slope, side * ego_.slope + sharpest_bend() * way);
  const double shift = (side * ego_.slope + slope) / 2 * way + slope * body_.nose;
  const double front = ego_.offset + side * std::min(std::abs(aim_ - ego_.offset), shift);
  return body_.gap_beside(front, box.offsets) < least_room_share * std::min(beside, room);
}

/// The accelerations that a goal's window leaves: not to be past it when it opens, nor short of it when it closes, and
/// to come at its speeds.
Range LaneDriver::window_accelerations() const {
  const GoalPlace& goal = scene_.goal;
  const double centre = ego_.station + body_.centre;
  const double opens = goal.time.low - time();
  const double closes = goal.time.high - time();
  const Range ways{goal.station.low - centre, goal.station.high - centre};
  if (!scene_.reference.window || ways.high <= 0 || closes <= 0) return {};
  const auto steady_for = [&](double way, double duration) {
    const double excess = ego_.speed * duration - way;
    return excess > way ? -square(ego_.speed) / (2 * way) : -2 * excess / square(duration);
  };
  const double left = std::min(closes, std::max({0.0, opens, ways.low / std::max(ego_.speed, standstill)}));
  Range bounds{(goal.speed.low - acceleration_ * left / 2 - ego_.speed) / response_time,
               (goal.speed.high + braking_ * left / 2 - ego_.speed) / response_time};
  if (opens > 0) {
    const double steady = steady_for(ways.high, opens);
    bounds.high = std::min(bounds.high, steady < 0 ? steady : steady * opens / response_time);
  }
  if (ways.low > 0 && scene_.time_to_goal(ego_) > closes - response_time)
    bounds.low = std::max(
        bounds.low, 1.5 * steady_for(std::lerp(ways.low, std::min(ways.high, ways.low + body_.nose), 0.5), closes));
  return bounds;
}

double LaneDriver::free_acceleration() const {
  const Corridor& corridor = *scene_.reference.corridor;
  const double route_speed =
      std::min(corridor.speed_at(ego_.station), corridor.speed_at(ego_.station + response_time * ego_.speed));
  const double pace = time() < manoeuvre_.until ? manoeuvre_.pace : 1;
  const double wanted = pace <= 1 ? pace * route_speed : route_speed + (pace - 1) * scene_.task.cruise_speed;
  const double limit = scene_.is_goal_first() ? unbounded : corridor.speed_limit_at(ego_.station);
  const double top = std::min(limit, std::max(route_speed, scene_.layout[section_].top_speed));
  const Range window = window_accelerations();
  const double acceleration = std::max((wanted - ego_.speed) / response_time, pace < 1 ? -unbounded : window.low);
  return std::clamp(std::min({acceleration, window.high, (top - ego_.speed) / response_time}), -braking_,
                    acceleration_);
}

/// What it reaches while it takes its foot off.
double LaneDriver::coming_speed() const { return ego_.speed + square(std::max(0.0, ego_.acceleration)) / jerk; }

/// It brakes harder than usual only as far as it must to stay short of `rooms.low`, and then no less. Beyond what is
/// comfortable, it goes only to stay short of `rooms.high`.
double LaneDriver::within_need(double acceleration, double closing_speed, const Range& rooms, double braking) const {
  const auto needed = [&](double room) { return square(std::max(0.0, closing_speed)) / (2 * std::max(room, 0.05)); };
  if (needed(rooms.low) <= braking) return std::max(acceleration, -braking);
  return -std::clamp(std::max(braking, hardest_in_comfort()), needed(rooms.high), needed(rooms.low));
}

double LaneDriver::stopping_at(double station, double braking) const {
  const double room = station - ego_.station;
  const double acceleration = closing_acceleration(room, coming_speed(), braking, response_time / 2);
  const double overrun = scene_.style.stopping_gap / 5;
  return within_need(acceleration, ego_.speed, {room + overrun, room + overrun}, braking);
}

double LaneDriver::following(const RoadUser& user, const FrenetBox& box) const {
  const double gap = body_.gap_ahead(ego_, box);
  const auto behind = [&](double way, double speed) {
    const double taper = response_time + time_gap * speed / scene_.task.cruise_speed;
    const double acceleration = closing_acceleration(way - wanted_gap(speed), coming_speed() - speed, braking_, taper);
    const double reserve =
        speed > 0 ? std::min(way / 4, scene_.style.stopping_gap) : std::min(way / 2, 0.75 * wanted_gap(0));
    return within_need(acceleration, ego_.speed - speed,
                       {way - reserve, way - std::min(reserve, scene_.style.gap_at_rest)}, braking_);
  };
  // One who comes on is met part of the way.
  if (box.speed < 0) return behind(gap * scene_.task.cruise_speed / (scene_.task.cruise_speed - box.speed), 0);
  const double slowing =
      index_ + 1 < std::ssize(user.boxes) ? (box.speed - user.boxes[index_ + 1].speed) / RolloutTimes::step : 0;
  const double acceleration = behind(gap, box.speed);
  return slowing > 0 ? std::min(acceleration, behind(gap + square(box.speed) / (2 * slowing), 0))
                     : acceleration - slowing;
}

bool LaneDriver::is_bound_by_hold() const {
  const std::optional<RuleHold>& hold = scene_.reference.hold;
  return hold && (!hold->is_for_route_lane || std::abs(lane_->offset) <= lane_->width / 2);
}

/// There is no gap to wait for beside something that stands.
bool LaneDriver::may_change_from(double station) const {
  const LaneSlot* other = lane_->toward != 0 ? scene_.layout[section_].beside(*lane_, lane_->toward) : nullptr;
  return other != nullptr && std::ranges::none_of(scene_.users, [&](const RoadUser& user) {
           const FrenetBox& box = user.boxes.front();
           return user.type == ActorType::object && box.stations.high > station && box.stations.low < lane_->deadline &&
                  body_.gap_beside(other->offset, box.offsets) < 0;
         });
}

/// A lane that does not lead on has to be left while there is still room to do that from a standstill.
double LaneDriver::last_chance() const { return lane_->deadline - body_.nose - 2 * scene_.style.pull_out_gap; }

double LaneDriver::wanted_acceleration() const {
  const Reference& reference = scene_.reference;
  double acceleration = free_acceleration();
  double rest = unbounded;  // where it will have to stand for a while
  const auto stop_at = [&](const Stop& stop, bool may_wait_earlier) {
    acceleration = std::min(acceleration, stopping_at(stop.station, std::max(braking_, stop.braking)));
    if (may_wait_earlier) rest = std::min(rest, stop.station);
  };
  if (reference.stop) stop_at(*reference.stop, !scene_.stops_in_goal());
  if (reference.hold && manoeuvre_.heeds_hold && is_bound_by_hold())
    stop_at(reference.hold->stop, reference.hold->may_wait_earlier);
  const auto can_stop_at = [&](double station) {
    return square(ego_.speed) <
           2 * scene_.style.firm_braking * (station + scene_.style.stopping_gap / 2 - ego_.station);
  };
  if (may_change_from(last_chance()) && can_stop_at(last_chance())) stop_at({last_chance()}, false);
  for (const RoadUser& user : scene_.users) {
    const FrenetBox* box = box_of(user);
    if (box == nullptr || !is_in_line(user, *box, manoeuvre_.gives_way)) continue;
    const bool is_yet_to_pass =
        passes_now() && !is_being_passed(*box) && box->is_along && scene_.is_in_way(user, *box, lane_->offset);
    if (is_yet_to_pass) continue;
    acceleration = std::min(acceleration, following(user, *box));
    if (const FrenetBox& last = user.boxes.back();
        std::abs(last.speed) < standstill && user.type != ActorType::pedestrian)
      rest = std::min(rest, last.stations.low - body_.nose - wanted_gap(0));
  }
  for (const Range& zone : reference.keep_clear) {
    const double before = zone.low - body_.nose - scene_.style.stopping_gap / 2;
    if (rest > before && rest - body_.tail < zone.high + scene_.style.gap_at_rest && can_stop_at(before))
      stop_at({before}, false);
  }
  return acceleration;
}

double LaneDriver::wedged_share() const {
  if (ego_.speed >= scene_.style.walking_pace || scene_.reference.route.status == RouteStatus::blocked) return 0;
  double least = scene_.style.pull_out_gap;
  for (const RoadUser& user : scene_.users) {
    const FrenetBox& box = user.boxes.front();
    if (user.type == ActorType::object && box.stations.low > ego_.station + body_.centre &&
        body_.gap_beside(ego_.offset, box.offsets) < 0)
      least = std::min(least, body_.gap_ahead(ego_, box));
  }
  return std::min(1.0, square(1.5 * (1 - least / scene_.style.pull_out_gap)));
}

double LaneDriver::way_within(double duration) const {
  double way = may_change_from(last_chance()) ? std::max(0.0, last_chance() - ego_.station) : unbounded;
  const auto stop_at = [&](const Stop& stop) { way = std::min(way, std::max(0.0, stop.station - ego_.station)); };
  const Reference& reference = scene_.reference;
  if (reference.stop && !scene_.stops_in_goal()) stop_at(*reference.stop);
  if (reference.hold && is_bound_by_hold()) stop_at(reference.hold->stop);
  for (const RoadUser& user : scene_.users) {
    const FrenetBox* box = box_of(user);
    // Whoever crosses, or comes on, will soon be gone.
    if (box == nullptr || box->speed < -standstill) continue;
    // Only to have begun to move over is no way past.
    const bool is_ahead = body_.gap_ahead(ego_, *box) > 0 && body_.gap_beside(ego_.offset, box->offsets) < 0;
    // To brush past a person later is no way either, or it would always be put off until after the roll-out.
    if (!is_ahead && !is_in_line(user, *box, manoeuvre_.gives_way || user.type == ActorType::pedestrian)) continue;
    const double speed = std::max(0.0, box->speed);
    way = std::min(way, body_.gap_ahead(ego_, *box) - wanted_gap(speed) + speed * duration);
  }
  return way;
}

}  // namespace riskway
