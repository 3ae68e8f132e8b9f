#include "sim/render/scene/pavement.hpp"

#include <algorithm>
#include <cmath>

#include "planner/map/band.hpp"
#include "planner/map/road_patch.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/log/run_log.hpp"
#include "sim/render/canvas/theme.hpp"

namespace riskway::render {
namespace {

/// Draws the markings of one lane, and arrows along it.
class LanePainter {
 public:
  LanePainter(const Scenario& scenario, std::vector<Points>& markings)
      : map_(*scenario.task.map),
        road_(scenario.task.route && has_road_band(scenario) ? &*scenario.task.route : nullptr),
        road_segments_(road_ != nullptr ? index_segments(*road_) : BoxIndex({})),
        markings_(markings) {}

  void paint(int index) {
    constexpr int most_dashes = 5000;
    const Lane& lane = map_.lanes[index];
    const Polyline& line = lane.centerline;
    const double period = std::max(6.0, line.length() / most_dashes);
    for (const auto& [boundary, side] : {std::pair(&lane.right, -lane.width / 2), {&lane.left, lane.width / 2}}) {
      if (boundary->marking == Marking::solid) add_line(lane, *boundary, side, {0, line.length()});
      for (int k = 0; (k + 0.75) * period < line.length(); ++k) {
        const double station = (k + 0.5) * period;
        if (has_dash(index, boundary->marking, side, station))
          add_line(lane, *boundary, side, {station - 1.2, station + 1.2});
      }
    }
    for (int k = 1; (k + 0.75) * period < line.length(); k += 4) {
      const Pose pose = line.pose_at((k + 0.5) * period);
      const double arm = lane.width / 10;
      if (is_straight(line, (k + 0.5) * period) && !other_lane_at(pose.position, 0, index))
        markings_.push_back({pose.to_world({-arm, arm}), pose.position, pose.to_world({-arm, -arm})});
    }
  }

 private:
  static bool is_straight(const Polyline& line, double station) {
    return std::abs(wrap_angle(line.pose_at(station + 2.5).heading - line.pose_at(station - 2.5).heading)) <=
           10 * degree;
  }

  /// The first lane other than `own` that has the point at least `inset` inside it.
  [[nodiscard]] std::optional<int> other_lane_at(const Point& point, double inset, int own) const {
    for (const LaneSpot& spot : map_.under(point)) {
      const Lane& lane = map_.lanes[spot.lane];
      if (spot.lane != own && lane.level >= map_.lanes[own].level && std::abs(spot.offset) < lane.width / 2 - inset)
        return spot.lane;
    }
    return std::nullopt;
  }

  /// Where the map does not say, there are dashes toward more pavement, but none in tight bends and overlaps. Of two
  /// neighbours, the first draws them.
  [[nodiscard]] bool has_dash(int index, Marking marking, double side, double station) const {
    if (marking == Marking::solid || marking == Marking::none) return false;
    const Polyline& line = map_.lanes[index].centerline;
    const Pose pose = line.pose_at(station);
    const Point beyond = pose.to_world({0, 1.4 * side});
    const std::optional<int> neighbour = other_lane_at(beyond, 0, index);
    const bool is_second = neighbour && *neighbour < index;
    if (marking == Marking::dashed) {
      if (!is_second) return true;
      const Lane& other = map_.lanes[*neighbour];
      return other.left.marking != Marking::dashed && other.right.marking != Marking::dashed;
    }
    if (is_second || !is_straight(line, station) || other_lane_at(pose.position, 0, index).value_or(index) < index ||
        other_lane_at(pose.to_world({0, side}), 0.4, index))
      return false;
    return neighbour || (road_ != nullptr && RoadPatch(*road_, beyond, 1, &road_segments_).contains(beyond));
  }

  /// Along the boundary, beside those stations of the centreline.
  void add_line(const Lane& lane, const LaneBoundary& boundary, double side, const Range& stations) {
    constexpr double most_points = 5000;
    const int steps = static_cast<int>(std::min(std::ceil(stations.high - stations.low), most_points));
    Points& points = markings_.emplace_back();
    for (int k = 0; k <= steps; ++k) {
      const Pose centre = lane.centerline.pose_at(std::lerp(stations.low, stations.high, 1.0 * k / steps));
      const Point beside = centre.to_world({0, side});
      points.push_back(boundary.line ? boundary.line->point_at(boundary.line->locate(beside).station) : beside);
    }
  }

  const Map& map_;
  const Route* road_;
  BoxIndex road_segments_;
  std::vector<Points>& markings_;
};

bool is_in_sight(const Points& points, const Eigen::AlignedBox2d& sight) {
  Eigen::AlignedBox2d bounds;
  for (const Point& point : points) bounds.extend(point);
  return bounds.intersects(sight);
}

}  // namespace

Pavement pavement_of(const Scenario& scenario) {
  Pavement pavement;
  const Map& map = *scenario.task.map;
  if (const std::optional<Route>& road = scenario.task.route; road && has_road_band(scenario)) {
    append_band(with_overhang(Polyline(road->centerline)), road->left, road->right, pavement.patches);
  } else if (map.area) {
    pavement.patches = map.area->polygons();
  }
  LanePainter painter(scenario, pavement.markings);
  for (int k = 0; k < std::ssize(map.lanes); ++k) {
    const Lane& lane = map.lanes[k];
    // The road's own lane may stand out from a narrow or sharply bent band, and there is no pavement there.
    if (!map.area && (k > 0 || pavement.patches.empty())) append_lane(lane, pavement.patches);
    painter.paint(k);
  }
  return pavement;
}

void draw_pavement(Canvas& canvas, const Camera& camera, const Pavement& pavement, bool with_markings) {
  const Eigen::AlignedBox2d sight = camera.sight(1);
  // All is drawn a little too large first. What the second pass leaves of that is the kerb round the whole.
  for (const auto& [colour, rim] : {std::pair(theme::kerb, 4.4), std::pair(theme::pavement, 2.0)}) {
    for (const Points& patch : pavement.patches) {
      if (!is_in_sight(patch, sight)) continue;
      canvas.fill(camera.to_screen(patch), colour);
      canvas.stroke(camera.to_screen(patch), {colour, rim}, true);
    }
  }
  if (!with_markings || camera.scale < 1.5) return;
  for (const Points& marking : pavement.markings) {
    if (is_in_sight(marking, sight)) canvas.stroke(camera.to_screen(marking), {theme::marking, 1.4});
  }
}

}  // namespace riskway::render
