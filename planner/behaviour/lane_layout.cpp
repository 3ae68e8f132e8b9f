#include "planner/behaviour/lane_layout.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "planner/reference/lane_corridor.hpp"

namespace riskway {
namespace {

constexpr double parallel = 0.95;   // the least cosine between a lane and the route
constexpr double cut_corner = 2.2;  // times the radius of a bend, that its lane leaves room for
constexpr double same_lane = 0.3;   // m

bool are_neighbours(const LaneSlot& lane, const LaneSlot& other, int side) {
  return Range{0.6, 1.4}.holds(side * (other.offset - lane.offset) / ((lane.width + other.width) / 2));
}

/// Whether two lanes of one direction are side by side, and yet neither a neighbour nor a branch of each other.
bool are_parted(const Lanes& lanes, const LaneSlot& one, const LaneSlot& other) {
  const auto leads = [&](int from, int to) {
    return std::ranges::count(lanes[from].alongside, to) + std::ranges::count(lanes[from].links, to, &LaneLink::lane) >
           0;
  };
  return one.lane >= 0 && other.lane >= 0 && !one.is_oncoming && !other.is_oncoming && !leads(one.lane, other.lane) &&
         !leads(other.lane, one.lane);
}

/// The offsets are measured from the route's own line, as the corridor cuts its corners.
std::vector<LaneSlot> lanes_across(const Map& map, const Pose& on_route, const Range& road) {
  std::vector<LaneSlot> slots;
  for (const LaneSpot& spot : map.near(on_route.position, std::max(road.high, -road.low))) {
    const double cosine = std::cos(spot.heading - on_route.heading);
    if (!spot.is_abreast() || std::abs(cosine) < parallel) continue;
    const Lane& lane = map.lanes[spot.lane];
    const auto is_into_neighbour = [&](const LaneLink& link) {
      return link.station < spot.station || std::ranges::count(lane.alongside, link.lane) > 0;
    };
    const LaneSlot slot{.lane = spot.lane,
                        .offset = -spot.offset / cosine,
                        .width = lane.width,
                        .is_oncoming = cosine < 0,
                        .has_solid_left = (cosine > 0 ? lane.left : lane.right).marking == Marking::solid,
                        .has_solid_right = (cosine > 0 ? lane.right : lane.left).marking == Marking::solid,
                        .ends_beside = !lane.links.empty() && lane.links.back().station >= lane.centerline.length() &&
                                       std::ranges::all_of(lane.links, is_into_neighbour)};
    if (road.holds(slot.offset)) slots.push_back(slot);
  }
  const auto is_on_route = [](const LaneSlot& slot) {
    return !slot.is_oncoming && std::abs(slot.offset) < slot.width / 2 + same_lane;
  };
  if (std::ranges::none_of(slots, is_on_route)) slots.push_back({.width = 2 * std::min(road.high, -road.low)});
  // Of lanes that coincide, as at a fork, the one nearest to the route stands for all.
  std::ranges::stable_sort(slots, {}, [](const LaneSlot& slot) { return std::abs(slot.offset); });
  std::vector<LaneSlot> distinct;
  for (const LaneSlot& slot : slots) {
    const auto coincides = [&](const LaneSlot& other) {
      return other.is_oncoming == slot.is_oncoming && std::abs(other.offset - slot.offset) < same_lane;
    };
    if (std::ranges::none_of(distinct, coincides)) distinct.push_back(slot);
  }
  // Either of two neighbours may state the line between them.
  for (LaneSlot& right : distinct) {
    for (LaneSlot& left : distinct) {
      if (are_neighbours(right, left, 1))
        right.has_solid_left = left.has_solid_right =
            right.has_solid_left || left.has_solid_right || are_parted(map.lanes, right, left);
    }
  }
  return distinct;
}

/// Where an oncoming lane overlaps the route's, as in a junction, the route's is still the ego's own.
Range own_offsets(const CrossSection& section) {
  const LaneSlot& route = section.lane_at(0);
  Range own;
  for (const LaneSlot& lane : section.lanes) {
    if (!lane.is_oncoming || std::abs(lane.offset - route.offset) < route.width / 2) continue;
    if (lane.offset > route.offset) {
      own.high = std::min(own.high, std::max(lane.offset - lane.width / 2, route.offset + route.width / 2));
    } else {
      own.low = std::max(own.low, std::min(lane.offset + lane.width / 2, route.offset - route.width / 2));
    }
  }
  return own;
}

/// At the goal, no other lane leads on. Beyond it, they keep what they have.
void mark_goal_lanes(const Range& offsets, bool is_at_goal, CrossSection& section) {
  const double nearest = section.lane_at(offsets.nearest(0)).offset;
  for (LaneSlot& lane : section.lanes) {
    const bool leads_on = !lane.is_oncoming && (lane.offset == nearest || offsets.holds(lane.offset));
    if (leads_on || is_at_goal) std::tie(lane.changes, lane.toward) = std::pair(leads_on ? 0 : LaneSlot::no_way, 0);
  }
}

bool gains_by_change(const LaneSlot& lane, const LaneSlot& other, int side) {
  if (side > 0 ? lane.has_solid_left : lane.has_solid_right) return false;
  const bool runs_out = lane.ends_beside && lane.toward == 0 && !other.ends_beside && other.changes == lane.changes;
  return other.changes + 1 < lane.changes || runs_out;
}

}  // namespace

const LaneSlot& CrossSection::lane_at(double offset) const {
  return *std::ranges::min_element(lanes, {}, [&](const LaneSlot& lane) {
    const double apart = std::abs(lane.offset - offset);
    const bool is_inside = apart < lane.width / 2;
    return std::tuple(lane.is_oncoming, !is_inside, is_inside ? lane.changes : 0, apart);
  });
}

const LaneSlot* CrossSection::beside(const LaneSlot& lane, int side) const {
  const LaneSlot* found = nullptr;
  for (const LaneSlot& other : lanes) {
    if (other.is_oncoming || !are_neighbours(lane, other, side)) continue;
    if (found == nullptr || other.changes < found->changes) found = &other;
  }
  return found;
}

LaneLayout::LaneLayout(const Task& task, const Route& route, const Corridor& corridor, double goal_station,
                       const Range& goal_offsets)
    : step_(std::max(task.vehicle.length / 2, corridor.last_station() / 1e4)),
      sections_(static_cast<std::size_t>(corridor.last_station() / step_) + 1) {
  const Polyline line(route.centerline);
  const double overhang = corridor_overhang(route);
  const int count = static_cast<int>(sections_.size());
  double along = 0;
  for (int k = 0; k < count; ++k) {
    CrossSection& section = sections_[k];
    const double station = k * step_;
    const Eigen::Vector2d point = corridor.point_at(station, 0);
    const CorridorPlace<double> place = corridor.locate(point, station);
    along = line.locate(point, along - step_, std::max(0.0, along) + step_ + overhang / 3).station;
    section.road = {-place.right, place.left};
    section.curvature = corridor.curvature_between(station - step_, station + step_);
    if (k > 0) section.time = sections_[k - 1].time + step_ / corridor.speed_at(station);
    section.lanes = lanes_across(*task.map, line.pose_at(along), section.road);
    section.own = own_offsets(section);
  }

  const int goal = index_at(goal_station);
  const double change_length = 3 * task.vehicle.length + 2 * corridor.speed_at(goal_station);
  for (int k = count - 1; k >= 0; --k) {
    double& top = sections_[k].top_speed;
    top = std::min(task.vehicle.max_speed, std::sqrt(cut_corner * task.vehicle.max_lateral_acceleration /
                                                     (std::abs(sections_[k].curvature) + 1e-9)));
    if (k + 1 < count) {
      top = std::min(top, std::sqrt(square(sections_[k + 1].top_speed) + task.vehicle.max_braking * step_));
      link(k);
    }
    if (k >= goal)
      mark_goal_lanes(k == goal || std::isinf(goal_offsets.low) ? goal_offsets : Range{0, 0}, k == goal, sections_[k]);
    allow_changes(k, change_length);
    if (k < goal && sections_[k].lane_at(0).changes == LaneSlot::no_way) follow_route(k);
  }
}

void LaneLayout::link(int index) {
  const double reach = same_lane + step_ * std::tan(std::acos(parallel));
  const std::vector<LaneSlot>& onward = sections_[index + 1].lanes;
  for (LaneSlot& lane : sections_[index].lanes) {
    const auto rank = [&](const LaneSlot& other) {
      const double apart = std::abs(other.offset - lane.offset);
      return std::tuple(other.is_oncoming != lane.is_oncoming || apart > reach, other.changes, apart);
    };
    const auto best = std::ranges::min_element(onward, {}, rank);
    if (std::get<0>(rank(*best))) continue;
    lane.next = static_cast<int>(best - onward.begin());
    lane.drift = (best->offset - lane.offset) / step_;
    std::tie(lane.changes, lane.toward, lane.deadline) = std::tie(best->changes, best->toward, best->deadline);
  }
}

/// The route leads on, whatever the lanes beside it do. So it is a lane itself where it cuts across them.
void LaneLayout::follow_route(int index) {
  const CrossSection& onward = sections_[index + 1];
  const LaneSlot& next = onward.lane_at(0);
  LaneSlot& lane = sections_[index].lanes.emplace_back(next);
  lane.offset = lane.drift = 0;
  lane.next = static_cast<int>(&next - onward.lanes.data());
}

/// Going backward, the first cross-section at which a change saves something is the last chance for it.
void LaneLayout::allow_changes(int index, double change_length) {
  CrossSection& section = sections_[index];
  for (bool has_gained = true; std::exchange(has_gained, false);) {
    for (LaneSlot& lane : section.lanes) {
      for (const int side : {1, -1}) {
        const LaneSlot* other = lane.is_oncoming ? nullptr : section.beside(lane, side);
        if (other == nullptr || !gains_by_change(lane, *other, side)) continue;
        lane.changes = other->changes + 1;
        lane.toward = side;
        lane.deadline = std::min(index * step_, other->changes > 0 ? other->deadline - change_length : index * step_);
        has_gained = true;
      }
    }
  }
}

int LaneLayout::index_at(double station) const {
  return static_cast<int>(std::clamp(station / step_, 0.0, static_cast<double>(sections_.size() - 1)));
}

double LaneLayout::time_between(double from, double to) const {
  const auto time_at = [&](double station) {
    const int k = std::min(index_at(station), static_cast<int>(sections_.size()) - 2);
    return std::lerp(sections_[k].time, sections_[k + 1].time, station / step_ - k);
  };
  return time_at(to) - time_at(from);
}

}  // namespace riskway
