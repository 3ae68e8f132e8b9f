#include "sim/map/lanes.hpp"

#include <algorithm>
#include <deque>

namespace riskway {
namespace {

/// Lanes meet where they are this close (m).
constexpr double joint_gap = 0.5;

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

/// The links that lead from `start` to `wanted`, by breadth-first search.
std::optional<std::vector<LaneLink>> links_toward(const Lanes& lanes, const LanePlace& start, int wanted) {
  std::vector<bool> seen(lanes.size());
  std::deque<std::vector<LaneLink>> open{{{0, start.lane, start.station}}};
  for (; !open.empty(); open.pop_front()) {
    const LaneLink last = open.front().back();
    if (last.lane == wanted) return open.front();
    for (const LaneLink& link : lanes[last.lane].links) {
      if (link.station < last.entry || seen[link.lane]) continue;
      seen[link.lane] = true;
      open.emplace_back(open.front()).push_back(link);
    }
  }
  return std::nullopt;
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

Polyline line_into(const Lanes& lanes, const Pose& pose, int wanted) {
  constexpr std::size_t most_lanes = 200;  // ends a ring
  std::vector<LaneLink> route{{0, wanted, 0}};
  if (!place_on(lanes, wanted, pose, 3 * lanes[wanted].width)) {
    std::optional<std::vector<LaneLink>> links;
    if (const std::optional<LanePlace> start = lane_under(lanes, pose)) {
      links = links_toward(lanes, *start, wanted);
    }
    if (!links && place_on(lanes, wanted, {pose.position, pose.heading + pi}, 3 * lanes[wanted].width)) {
      const std::vector<Eigen::Vector2d>& points = lanes[wanted].centerline.points();
      return Polyline({points.rbegin(), points.rend()});
    }
    route = links.value_or(route);
  }
  while (route.size() < most_lanes) {
    const Lane& last = lanes[route.back().lane];
    const auto onward = std::ranges::find(last.links, last.centerline.length(), &LaneLink::station);
    if (onward == last.links.end()) break;
    route.push_back(*onward);
  }
  std::vector<Eigen::Vector2d> points;
  for (std::size_t k = 0; k < route.size(); ++k) {
    const Polyline& line = lanes[route[k].lane].centerline;
    if (k > 0) points.pop_back();  // the joint may have a small gap, which would be a kink
    line.copy_between(route[k].entry, k + 1 < route.size() ? route[k + 1].station : line.length(), points);
  }
  return Polyline(points);
}

}  // namespace riskway
