#include "planner/map/lane_path.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {

void extend_path(LanePath& path, int lane, double from, double to) {
  path.push_back({lane, from, to, path.empty() ? 0 : path.back().end()});
}

void take_link(const Lanes& lanes, const LaneLink& link, LanePath& path) {
  path.back().to = link.station;
  extend_path(path, link.lane, link.entry, lanes[link.lane].centerline.length());
}

const LaneStretch& stretch_at(const LanePath& path, double station) {
  return *(std::ranges::upper_bound(path.begin() + 1, path.end(), station, {}, &LaneStretch::start) - 1);
}

Pose pose_on(const Lanes& lanes, const LanePath& path, double station) {
  const LaneStretch& stretch = stretch_at(path, station);
  return lanes[stretch.lane].centerline.pose_at(stretch.on_lane(station));
}

PolylinePlace locate_on(const Lanes& lanes, const LanePath& path, const Eigen::Vector2d& point, double near_station,
                        double reach) {
  PolylinePlace best;
  double nearest = std::numeric_limits<double>::infinity();
  const LaneStretch* last = &stretch_at(path, near_station + reach);
  for (const LaneStretch* stretch = &stretch_at(path, near_station - reach); stretch <= last; ++stretch) {
    const PolylinePlace place =
        lanes[stretch->lane].centerline.locate(point, std::max(stretch->from, stretch->on_lane(near_station - reach)),
                                               std::min(stretch->to, stretch->on_lane(near_station + reach)));
    const double beyond = std::max({0.0, stretch->from - place.station, place.station - stretch->to});
    // Where the path changes lanes, being abreast of a stretch counts for more than being in its lane.
    const double distance = 3 * beyond + std::abs(place.offset);
    if (distance >= nearest) continue;
    nearest = distance;
    best = {stretch->on_path(place.station), place.offset};
  }
  return best;
}

Polyline line_along(const Lanes& lanes, LanePath& path) {
  std::vector<Eigen::Vector2d> points;
  std::vector<std::size_t> firsts;
  for (const LaneStretch& stretch : path) {
    if (!points.empty()) points.pop_back();  // the joint may have a small gap, which would be a kink
    firsts.push_back(points.size());
    lanes[stretch.lane].centerline.copy_between(stretch.from, stretch.to, points);
  }
  double station = 0;
  for (std::size_t k = 0, point = 0; k < path.size(); ++k) {
    for (; point < firsts[k]; ++point) station += (points[point + 1] - points[point]).norm();
    path[k].start = station;
  }
  return Polyline(points);
}

std::vector<LanePath> paths_from(const Lanes& lanes, int lane, double station, double behind, double reach,
                                 std::size_t most) {
  constexpr std::size_t most_stretches = 30;
  std::vector<LanePath> paths;
  std::vector<LanePath> open{{{lane, station - behind, lanes[lane].centerline.length(), -behind}}};
  while (!open.empty() && paths.size() < most) {
    LanePath path = std::move(open.back());
    open.pop_back();
    const LaneStretch last = path.back();
    bool goes_on = false;
    for (const LaneLink& link : lanes[last.lane].links) {
      const double there = last.on_path(link.station);
      if (there < std::max(0.0, last.start) || there > reach || path.size() == most_stretches) continue;
      take_link(lanes, link, open.emplace_back(path));
      goes_on = goes_on || link.station == last.to;
    }
    if (goes_on) continue;
    path.back().to = std::min(last.to, last.on_lane(reach));
    paths.push_back(std::move(path));
  }
  return paths;
}

}  // namespace riskway
