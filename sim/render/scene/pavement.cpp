#include "sim/render/scene/pavement.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/road_patch.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/log/run_log.hpp"
#include "sim/render/canvas/theme.hpp"

namespace riskway::render {
namespace {

/// The band as the planner has it: a rectangle for each segment, and a fan on the outside of each bend.
std::vector<Points> road_patches(const Road& road) {
  constexpr double extension = 2000;  // m; a road goes on straight past its ends
  const Polyline line(road.centerline);
  Points points = line.points();
  points.insert(points.begin(), line.point_at(-extension));
  points.push_back(line.point_at(line.length() + extension));
  std::vector<Points> patches;
  for (std::size_t k = 0; k + 1 < points.size(); ++k) {
    const Point side = turned_left((points[k + 1] - points[k]).normalized());
    patches.push_back({points[k] + road.left * side, points[k + 1] + road.left * side,
                       points[k + 1] - road.right * side, points[k] - road.right * side});
    if (k == 0) continue;
    const Point last_side = turned_left((points[k] - points[k - 1]).normalized());
    const double turn = std::atan2(cross(last_side, side), last_side.dot(side));
    if (std::abs(turn) < 1e-6) continue;
    const Point spoke = (turn > 0 ? -road.right : road.left) * last_side;
    const int steps = 1 + static_cast<int>(std::abs(turn) / (4 * degree));
    Points fan{points[k]};
    for (int step = 0; step <= steps; ++step) fan.push_back(Pose{points[k], turn * step / steps}.to_world(spoke));
    patches.push_back(fan);
  }
  return patches;
}

/// The first lane other than `except` that has the point at least `inset` inside it, or the number of lanes.
std::size_t lane_covering(const Lanes& lanes, const Point& point, double inset, std::size_t except) {
  for (std::size_t k = 0; k < lanes.size(); ++k) {
    const Polyline& line = lanes[k].centerline;
    if (k == except || line.bounds().exteriorDistance(point) > lanes[k].width) continue;
    const auto [station, offset] = line.locate(point);
    if (station >= 0 && station <= line.length() && std::abs(offset) < lanes[k].width / 2 - inset) return k;
  }
  return lanes.size();
}

/// Dashes where a lane borders on more pavement, and arrows along it. Tight bends and overlaps stay blank.
void mark_lane(const Scenario& scenario, std::size_t index, std::vector<Points>& markings) {
  constexpr int most_dashes = 5000;
  const Lanes& lanes = scenario.lanes;
  const Polyline& line = lanes[index].centerline;
  const double width = lanes[index].width;
  const double period = std::max(6.0, line.length() / most_dashes);
  const auto is_road = [&](const Point& point) {
    return scenario.task.road && has_road_band(scenario) && RoadPatch(*scenario.task.road, point, 1).contains(point);
  };
  for (int k = 0; (k + 0.75) * period < line.length(); ++k) {
    const double station = (k + 0.5) * period;
    const Pose pose = line.pose_at(station);
    const double bend = wrap_angle(line.pose_at(station + 2.5).heading - line.pose_at(station - 2.5).heading);
    if (std::abs(bend) > 10 * degree || lane_covering(lanes, pose.position, 0, index) < index) continue;
    for (const double side : {-width / 2, width / 2}) {
      if (lane_covering(lanes, pose.to_world({0, side}), 0.4, index) < lanes.size()) continue;
      const Point beyond = pose.to_world({0, 1.4 * side});
      const std::size_t neighbour = lane_covering(lanes, beyond, 0, index);
      if (neighbour < index || (neighbour == lanes.size() && !is_road(beyond))) continue;
      markings.push_back({line.pose_at(station - 1.2).to_world({0, side}), pose.to_world({0, side}),
                          line.pose_at(station + 1.2).to_world({0, side})});
    }
    if (k % 4 == 1 && lane_covering(lanes, pose.position, 0, index) == lanes.size()) {
      const double arm = width / 10;
      markings.push_back({pose.to_world({-arm, arm}), pose.position, pose.to_world({-arm, -arm})});
    }
  }
}

bool is_in_sight(const Points& points, const Eigen::AlignedBox2d& sight) {
  Eigen::AlignedBox2d bounds;
  for (const Point& point : points) bounds.extend(point);
  return bounds.intersects(sight);
}

}  // namespace

Pavement pavement_of(const Scenario& scenario) {
  Pavement pavement;
  if (scenario.task.road && has_road_band(scenario)) pavement.patches = road_patches(*scenario.task.road);
  for (std::size_t k = 0; k < scenario.lanes.size(); ++k) {
    const Lane& lane = scenario.lanes[k];
    // The road's own lane may stand out from a narrow or sharply bent band, and there is no pavement there.
    if (k > 0 || pavement.patches.empty()) pavement.strips.push_back({lane.centerline.points(), lane.width});
    mark_lane(scenario, k, pavement.markings);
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
    for (const auto& [centerline, width] : pavement.strips) {
      if (!is_in_sight(centerline, camera.sight(width))) continue;
      // A little more at each end closes the seam between a lane and the next.
      Points line = camera.to_screen(centerline);
      line.front() += (line.front() - line[1]).normalized() * rim / 2;
      line.back() += (line.back() - line[line.size() - 2]).normalized() * rim / 2;
      canvas.band(line, width * camera.scale + rim, colour);
    }
  }
  if (!with_markings || camera.scale < 1.5) return;
  for (const Points& marking : pavement.markings) {
    if (is_in_sight(marking, sight)) canvas.stroke(camera.to_screen(marking), {theme::marking, 1.4});
  }
}

}  // namespace riskway::render
