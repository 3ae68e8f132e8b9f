// How the driver steers, and its step. lane_driver_speed.cpp has how fast it goes.

#include "planner/behaviour/lane_driver.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

constexpr double side_acceleration = 1.3;  // m/s^2; a lane change then takes about 4 s
constexpr double town_pace = 11.5;         // m/s, below which that rises
constexpr double moving_over_time = 3.5;   // s before it would have to slow down, that it moves over to pass

}  // namespace

double approach_speed(double room, double braking, double taper) {
  return std::sqrt(2 * braking * room + square(braking * taper)) - braking * taper;
}

LaneDriver::LaneDriver(const LaneScene& scene, const LaneManoeuvre& manoeuvre)
    : scene_(scene),
      manoeuvre_(manoeuvre),
      body_(scene.body),
      acceleration_(std::min(scene.task.vehicle.max_acceleration, manoeuvre.effort * scene.style.acceleration)),
      braking_(std::min(scene.task.vehicle.max_braking, manoeuvre.effort * scene.style.stop_braking)),
      ego_(scene.start),
      section_(scene.layout.index_at(ego_.station)),
      lane_(&scene.layout[section_].lane_at(scene.lane_offset)),
      aim_(ego_.offset) {}

const FrenetBox* LaneDriver::box_of(const RoadUser& user) const {
  return index_ < std::ssize(user.boxes) ? &user.boxes[index_] : nullptr;
}

double LaneDriver::wanted_gap(double leader_speed) const {
  const bool is_blocked = scene_.reference.route.status == RouteStatus::blocked;
  return std::max(is_blocked ? 0 : scene_.style.pull_out_gap, scene_.style.stopping_gap + time_gap * leader_speed) /
         manoeuvre_.effort;
}

/// The slower it goes, the more of a lateral acceleration it accepts, up to that of a bend.
double LaneDriver::sharpest_bend() const {
  const double speed = std::max(ego_.speed, standstill);
  const double lateral =
      std::max(side_acceleration, std::min(scene_.style.lateral_acceleration, side_acceleration * town_pace / speed));
  return std::min(1 / scene_.style.turning_radius, manoeuvre_.effort * lateral / square(speed));
}

void LaneDriver::change_lanes() {
  if (!manoeuvre_.changes_lanes() || time() < manoeuvre_.start) return;
  const bool goes_on = time() >= manoeuvre_.back && std::abs(ego_.offset - lane_->offset) < lane_->width / 4;
  const int side = !has_acted_ ? manoeuvre_.side() : lane_->toward * static_cast<int>(goes_on);
  if (const LaneSlot* other = side != 0 ? scene_.layout[section_].beside(*lane_, side) : nullptr) {
    lane_ = other;
    has_acted_ = true;
  }
}

void LaneDriver::follow_lane() {
  for (const int last = scene_.layout.index_at(ego_.station); section_ < last;) {
    const CrossSection& section = scene_.layout[++section_];
    const LaneSlot& next = section.after(*lane_);
    const bool lapses = lane_->toward != 0 && (lane_->next < 0 || next.changes > lane_->changes);
    has_missed_turn_ = has_missed_turn_ || (lapses && ego_.station < scene_.goal.station.low);
    lane_ = &next;
  }
}

/// From when it is time to move over for it, until the ego may return in front of it.
bool LaneDriver::is_being_passed(const FrenetBox& box) const {
  const double speed = std::max(0.0, box.speed);
  const double closing = std::max(0.0, ego_.speed - box.speed);
  const double returning =
      std::max(-body_.tail - (manoeuvre_.effort - 1) * body_.centre, time_gap * speed - moving_over_time / 2 * closing);
  return body_.gap_ahead(ego_, box) < 1.3 * wanted_gap(speed) + moving_over_time * closing &&
         body_.gap_behind(ego_, box) < returning;
}

bool LaneDriver::is_slow_and_near(const FrenetBox& box) const {
  return box.speed < 0.9 * scene_.reference.corridor->speed_at(ego_.station) && is_being_passed(box);
}

bool LaneDriver::may_pass(const RoadUser& user, const FrenetBox& box, double middle, int side) const {
  // Two vehicles that meet both keep to the traffic's side, unless they are already well past each other's, or there
  // is no room on that side.
  const Range& road = scene_.layout.at(box.stations.low).road;
  const double room = side > 0 ? box.offsets.low - road.low : road.high - box.offsets.high;
  const bool meets =
      user.is_vehicle() && box.speed < -standstill && room > 2 * body_.half_width + scene_.style.gap_at_rest / 2;
  const double far_edge = side > 0 ? box.offsets.high - middle : middle - box.offsets.low;
  if (meets && side == scene_.overtaking_side() && far_edge > 0) return false;
  // On the kerb's side, only what is far slower is passed.
  if (side != scene_.overtaking_side() && box.speed > scene_.task.cruise_speed / 2) return false;
  // Nobody is passed on the side that they are heading for.
  return (side > 0 ? box.swept.high - box.offsets.high : box.offsets.low - box.swept.low) <= body_.half_width;
}

/// The nearest offset to that side at which nothing slower is in the way, if that is on the road.
std::optional<double> LaneDriver::way_round(const FrenetBox& first, double middle, int side) const {
  const double half_width = body_.half_width + scene_.style.least_gap;
  double offset = middle;
  for (bool has_moved = true; std::exchange(has_moved, false);) {
    for (const RoadUser& user : scene_.users) {
      const FrenetBox* box = box_of(user);
      if (box == nullptr || !is_slow_and_near(*box) || !is_with(*box, &first) ||
          body_.gap_beside(offset, box->swept) > 0)
        continue;
      // The traffic of an oncoming lane is a matter of timing.
      if (box->speed < -standstill && !scene_.is_in_way(user, *box, middle)) continue;
      if (!may_pass(user, *box, middle, side)) return std::nullopt;
      offset = side > 0 ? box->swept.high + half_width : box->swept.low - half_width;
      has_moved = true;
    }
  }
  if (side * (offset - first.offsets.middle()) < 0) return std::nullopt;
  const Range& road = scene_.layout[section_].road;
  return road.core(body_.half_width).holds(offset) ? std::optional(offset) : std::nullopt;
}

const FrenetBox* LaneDriver::first_in_way(double middle) const {
  const FrenetBox* first = nullptr;
  for (const RoadUser& user : scene_.users) {
    const FrenetBox* box = box_of(user);
    if (box == nullptr || !is_slow_and_near(*box) || !scene_.is_in_way(user, *box, middle)) continue;
    if (first == nullptr || box->stations.low < first->stations.low) first = box;
  }
  return first;
}

/// Whether the ego gets to it before it has left `first` behind, with some room to steer.
bool LaneDriver::is_with(const FrenetBox& box, const FrenetBox* first) const {
  return first == nullptr || box.speed < -standstill ||
         box.stations.low < first->stations.high + body_.nose + body_.tail + scene_.style.pull_out_gap;
}

bool LaneDriver::can_finish_pass() const {
  constexpr double margin = 2;  // s
  const double wanted = scene_.reference.corridor->speed_at(ego_.station);
  const double room_to_return = 2 * scene_.style.pull_out_gap + body_.nose + body_.tail;
  double time = margin;
  double clear_from = ego_.station - body_.tail;
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (const RoadUser& user : scene_.users) {
      const FrenetBox* box = box_of(user);
      if (box == nullptr || !Range{-standstill, 0.9 * wanted}.holds(box->speed) ||
          !scene_.is_in_way(user, *box, lane_->offset) || box->stations.high <= clear_from ||
          box->stations.low > clear_from + room_to_return)
        continue;
      clear_from = box->stations.high;
      time = std::max(time, margin + (clear_from + room_to_return - ego_.station) / (wanted - box->speed));
      has_grown = true;
    }
  }
  return std::ranges::none_of(scene_.users, [&](const RoadUser& user) {
    const FrenetBox* box = box_of(user);
    return box != nullptr && user.is_vehicle() && box->speed < -standstill &&
           body_.gap_beside(aim_, box->offsets) < body_.half_width / 2 &&
           Range{0, time * (wanted - box->speed)}.holds(body_.gap_ahead(ego_, *box));
  });
}

/// It does not pull out toward one who is just about to go by.
Range LaneDriver::open_offsets() const {
  Range open;
  for (const RoadUser& user : scene_.users) {
    const FrenetBox* box = box_of(user);
    if (box != nullptr && box->speed < -standstill && body_.gap_beside(ego_, *box) > 0 &&
        body_.gap_behind(ego_, *box) < 0 && body_.gap_ahead(ego_, *box) < response_time * (ego_.speed - box->speed))
      (box->offsets.middle() > ego_.offset ? open.high : open.low) = ego_.offset;
  }
  return open;
}

/// The lane's middle, moved so as to leave everyone to each side their room, or else an equal share of it.
double LaneDriver::wanted_offset() {
  const CrossSection& section = scene_.layout[section_];
  double middle = scene_.layout.offset_of(*lane_, section_, ego_.station);
  const Range& goal = scene_.goal.station;
  const double to_goal = goal.low - ego_.station;
  const bool is_near_goal = lane_->changes == 0 && ego_.station < goal.high &&
                            to_goal < 3 * scene_.task.vehicle.length + moving_over_time * ego_.speed;
  if (is_near_goal) middle = scene_.goal.offset.nearest(middle);

  Range free = section.road.core(body_.half_width);
  Range easy = free.core(scene_.style.gap_at_rest / 2);
  const FrenetBox* first = passes_now() ? first_in_way(middle) : nullptr;
  std::optional<double> round = first != nullptr ? way_round(*first, middle, manoeuvre_.side()) : std::nullopt;
  // In a slalom, some things have to be passed on the other side.
  if (first != nullptr && !round && has_acted_) round = way_round(*first, middle, -manoeuvre_.side());
  if (!round) first = nullptr;
  const double through = round.value_or(middle);
  has_acted_ = has_acted_ || round;
  if (!round) {
    const double play = std::max(0.0, lane_->width / 2 - body_.half_width - scene_.style.gap_at_rest / 2);
    free = {free.nearest(middle - play), free.nearest(middle + play)};
  } else if (!is_near_goal && std::abs(through - middle) > lane_->width / 2) {
    middle = section.lane_at(through).offset;
  }
  const double swing = section.curvature * square(body_.nose) / 2;  // of the front, to the right
  easy = {std::min(easy.low, middle), std::max(easy.high, middle)};
  for (const RoadUser& user : scene_.users) {
    const FrenetBox* box = box_of(user);
    if (box == nullptr || !is_being_passed(*box) || !is_with(*box, first) || body_.gap_beside(through, box->swept) < 0)
      continue;
    const double room = body_.half_width + scene_.room_for(user, *box, ego_.speed);
    if (box->swept.low > through) {
      easy.high = std::min(easy.high, box->swept.low - room - std::max(0.0, -swing));
      free.high = std::max(free.low, std::min(free.high, box->swept.low - body_.half_width));
    } else {
      easy.low = std::max(easy.low, box->swept.high + room + std::max(0.0, swing));
      free.low = std::min(free.high, std::max(free.low, box->swept.high + body_.half_width));
    }
  }
  return easy.low <= easy.high ? free.nearest(easy.nearest(middle))
                               : free.core(scene_.style.gap_at_rest / 2).nearest(easy.middle());
}

/// The same approach as to a stop, with the way in place of the time.
void LaneDriver::steer(double way) {
  const double bend = sharpest_bend();
  const double taper = std::max(body_.nose / 2, response_time * ego_.speed);
  const double error = aim_ - ego_.offset;
  const double slope = std::min(steepest_slope, approach_speed(std::abs(error), 0.7 * bend, taper));
  const double turn = std::clamp(lane_->drift + std::copysign(slope, error) - ego_.slope, -bend * way, bend * way);
  ego_.offset += (ego_.slope + turn / 2) * way;
  ego_.slope += turn;
  ego_.curvature = scene_.layout[section_].curvature;
  const double lateral = ego_.speed * (turn / RolloutTimes::step + ego_.speed * ego_.curvature);
  ego_.lateral_acceleration = std::min(std::abs(lateral), scene_.task.vehicle.max_lateral_acceleration);
}

void LaneDriver::step() {
  change_lanes();
  aim_ = open_offsets().nearest(wanted_offset());
  const double wanted = std::max(wanted_acceleration(), -scene_.task.vehicle.max_braking);
  const double change = (wanted < -hardest_in_comfort() ? std::max(jerk, -2 * wanted) : jerk) * RolloutTimes::step;
  const double acceleration = std::clamp(wanted, ego_.acceleration - change, ego_.acceleration + change);
  const double speed = std::max(0.0, ego_.speed + acceleration * RolloutTimes::step);
  const double way = (ego_.speed + speed) / 2 * RolloutTimes::step;
  ego_.acceleration = (speed - ego_.speed) / RolloutTimes::step;
  ego_.speed = speed;
  steer(way);
  ego_.station += way;
  ++index_;
  follow_lane();
}

}  // namespace riskway
