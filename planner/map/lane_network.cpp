#include "planner/map/lane_network.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "planner/map/lane_index.hpp"

namespace riskway {
namespace {

/// The station of `line` at which it runs through `end` in the same direction.
std::optional<double> meeting(const Polyline& line, const Pose& end) {
  if (line.bounds().exteriorDistance(end.position) > joint_gap) return std::nullopt;
  const double station = std::clamp(line.locate(end.position).station, 0.0, line.length());
  const Pose there = line.pose_at(station);
  const bool meets = (there.position - end.position).norm() <= joint_gap &&
                     std::abs(wrap_angle(there.heading - end.heading)) <= 30 * degree;
  return meets ? std::optional(station) : std::nullopt;
}

void link_pair(Lanes& lanes, int from, int to) {
  const Polyline& first = lanes[from].centerline;
  const Polyline& second = lanes[to].centerline;
  std::vector<LaneLink>& links = lanes[from].links;
  const std::optional<double> merge = meeting(second, first.pose_at(first.length()));
  if (merge && *merge < second.length() - joint_gap) links.push_back({first.length(), to, *merge});
  const std::optional<double> branch = meeting(first, second.pose_at(0));
  if (branch && *branch > joint_gap && *branch < first.length() - joint_gap) links.push_back({*branch, to, 0});
}

/// Of the links at a lane's end, the one that turns least.
const LaneLink* straightest_link(const Lanes& lanes, const Lane& lane) {
  const LaneLink* best = nullptr;
  double least = 2 * pi;
  for (const LaneLink& link : lane.links) {
    if (link.station != lane.centerline.length()) continue;
    const Polyline& next = lanes[link.lane].centerline;
    const double turn = std::abs(
        wrap_angle(next.pose_at(std::min(link.entry + 30, next.length())).heading - next.pose_at(link.entry).heading));
    if (turn >= least) continue;
    least = turn;
    best = &link;
  }
  return best;
}

}  // namespace

void connect(Lanes& lanes, std::size_t linked) {
  const auto first_new = static_cast<int>(linked);
  for (int from = 0; from < std::ssize(lanes); ++from) {
    if (from >= first_new) lanes[from].links.clear();
    for (int to = from < first_new ? first_new : 0; to < std::ssize(lanes); ++to) link_pair(lanes, from, to);
    std::ranges::stable_sort(lanes[from].links, {}, &LaneLink::station);
  }
}

LaneLink link_between(const Lanes& lanes, int from, int to) {
  const Polyline& first = lanes[from].centerline;
  const Polyline& second = lanes[to].centerline;
  if (const auto merge = meeting(second, first.pose_at(first.length())); merge && *merge > joint_gap)
    return {first.length(), to, *merge};
  const std::optional<double> branch = meeting(first, second.pose_at(0));
  return {branch && *branch < first.length() - joint_gap ? *branch : first.length(), to, 0};
}

void find_neighbours(Lanes& lanes, std::size_t known) {
  constexpr double least_length = 15;  // m side by side
  constexpr double most_steps = 2000;
  if (lanes.size() < 2 || known == lanes.size()) return;
  const LaneIndex index(lanes);
  for (int own = 0; own < std::ssize(lanes); ++own) {
    Lane& lane = lanes[own];
    const int steps = static_cast<int>(std::min(std::ceil(3 * lane.centerline.length() / least_length), most_steps));
    const double step = lane.centerline.length() / steps;
    std::map<int, double> lengths;
    for (int k = 0; k < steps; ++k) {
      const Pose pose = lane.centerline.pose_at((k + 0.5) * step);
      for (const LaneSpot& spot : index.near(lanes, pose.position, 2 * lane.width)) {
        const double gap = spot.distance - (lane.width + lanes[spot.lane].width) / 2;
        if (spot.is_abreast() && lanes[spot.lane].level == lane.level && std::abs(gap) <= joint_gap &&
            std::cos(spot.heading - pose.heading) > 0.99)
          lengths[spot.lane] += step;
      }
    }
    for (const auto& [other, length] : lengths) {
      if (length >= least_length && std::cmp_greater_equal(std::max(own, other), known))
        lane.alongside.push_back(other);
    }
  }
}

std::optional<int> lane_with_id(const Lanes& lanes, std::string_view id) {
  const auto found = std::ranges::find(lanes, id, &Lane::id);
  return found == lanes.end() ? std::nullopt : std::optional(static_cast<int>(found - lanes.begin()));
}

std::optional<LanePlace> place_on(const Lanes& lanes, int lane, const Pose& pose, double reach) {
  const Polyline& line = lanes[lane].centerline;
  if (line.bounds().exteriorDistance(pose.position) > reach) return std::nullopt;
  const auto [station, offset] = line.locate(pose.position);
  if (station < 0 || station >= line.length() || std::abs(offset) > reach) return std::nullopt;
  const double error = wrap_angle(pose.heading - line.pose_at(station).heading);
  return std::abs(error) <= 45 * degree ? std::optional(LanePlace{lane, station, offset, error}) : std::nullopt;
}

std::optional<LanePlace> lane_under(const Lanes& lanes, const Pose& pose) {
  std::optional<LanePlace> best;
  for (int lane = 0; lane < std::ssize(lanes); ++lane) {
    const std::optional<LanePlace> place = place_on(lanes, lane, pose, 0.6 * lanes[lane].width);
    if (place && (!best || std::abs(place->offset) < std::abs(best->offset))) best = place;
  }
  return best;
}

bool can_enter(const Lanes& lanes, const Pose& pose, int wanted) {
  const Polyline line = line_into(lanes, pose, wanted);
  const auto [station, offset] = line.locate(pose.position);
  return std::abs(offset) <= 3 * lanes[wanted].width && std::cos(line.pose_at(station).heading - pose.heading) > 0.5;
}

std::optional<LanePath> links_toward(const Lanes& lanes, const LanePlace& start, int wanted) {
  std::vector<bool> seen(lanes.size());
  std::deque<LanePath> open{{{start.lane, start.station, lanes[start.lane].centerline.length()}}};
  for (; !open.empty(); open.pop_front()) {
    const LaneStretch last = open.front().back();
    if (last.lane == wanted) return open.front();
    for (const LaneLink& link : lanes[last.lane].links) {
      if (link.station < last.from || seen[link.lane]) continue;
      seen[link.lane] = true;
      take_link(lanes, link, open.emplace_back(open.front()));
    }
  }
  return std::nullopt;
}

LanePath path_into(const Lanes& lanes, const Pose& pose, int wanted) {
  const double reach = 3 * lanes[wanted].width;
  const std::optional<LanePlace> beside = place_on(lanes, wanted, pose, reach);
  if (!beside) {
    if (const std::optional<LanePlace> start = lane_under(lanes, pose)) {
      if (std::optional<LanePath> path = links_toward(lanes, *start, wanted)) return std::move(*path);
    }
    if (place_on(lanes, wanted, {pose.position, pose.heading + pi}, reach)) return {};
  }
  return {{wanted, 0, lanes[wanted].centerline.length()}};
}

bool go_on(const Lanes& lanes, LanePath& path, double from, const std::function<bool()>& turns, double until) {
  constexpr int most_lanes = 200;  // ends a ring
  for (int k = 0; k < most_lanes && path.back().start <= until; ++k, from = path.back().from) {
    const Lane& last = lanes[path.back().lane];
    const LaneLink* onward = straightest_link(lanes, last);
    const auto branch = std::ranges::find_if(
        last.links, [&](const LaneLink& link) { return turns && link.station > from && &link != onward && turns(); });
    if (branch != last.links.end()) onward = &*branch;
    if (onward == nullptr) return false;
    take_link(lanes, *onward, path);
  }
  return true;
}

Polyline line_into(const Lanes& lanes, const Pose& pose, int wanted) {
  LanePath path = path_into(lanes, pose, wanted);
  if (path.empty()) {
    const std::vector<Eigen::Vector2d>& points = lanes[wanted].centerline.points();
    return Polyline({points.rbegin(), points.rend()});
  }
  go_on(lanes, path, path.back().from);
  return line_along(lanes, path);
}

}  // namespace riskway
