#include "sim/render/scene/pavement.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/band.hpp"
#include "planner/geometry/road_patch.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/log/run_log.hpp"
#include "sim/render/canvas/theme.hpp"

namespace riskway::render {
namespace {

/// Finds the lanes and the road at a point without going through all their segments.
class PavementIndex {
 public:
  explicit PavementIndex(const Scenario& scenario)
      : lanes_(scenario.lanes),
        road_(scenario.task.road && has_road_band(scenario) ? &*scenario.task.road : nullptr),
        road_segments_(road_ != nullptr ? index_segments(*road_) : BoxIndex({})),
        stretch_index_(list_stretches()) {}

  /// The first lane other than `except` that has the point at least `inset` inside it, or the number of lanes.
  [[nodiscard]] std::size_t lane_covering(const Point& point, double inset, std::size_t except) const {
    for (const int k : stretch_index_.near(point, 0)) {
      const auto& [lane, from, to] = stretches_[k];
      if (lane == except) continue;
      const Polyline& line = lanes_[lane].centerline;
      const auto [station, offset] = line.locate(point, from - lanes_[lane].width, to + lanes_[lane].width);
      if (station >= 0 && station <= line.length() && std::abs(offset) < lanes_[lane].width / 2 - inset) return lane;
    }
    return lanes_.size();
  }

  [[nodiscard]] bool is_road(const Point& point) const {
    return road_ != nullptr && RoadPatch(*road_, point, 1, &road_segments_).contains(point);
  }

 private:
  struct Stretch {
    std::size_t lane;
    double from;
    double to;
  };

  /// Stretches of about a lane's width, or single segments where those are longer.
  std::vector<Eigen::AlignedBox2d> list_stretches() {
    std::vector<Eigen::AlignedBox2d> boxes;
    for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
      const Points& points = lanes_[lane].centerline.points();
      const Point margin = Point::Constant(lanes_[lane].width / 2);
      double station = 0;
      for (std::size_t k = 1; k < points.size(); ++k) {
        if (k == 1 || station > stretches_.back().from + lanes_[lane].width) {
          stretches_.push_back({lane, station, station});
          boxes.emplace_back(points[k - 1] - margin, points[k - 1] + margin);
        }
        stretches_.back().to = station += (points[k] - points[k - 1]).norm();
        boxes.back().extend(points[k] - margin).extend(points[k] + margin);
      }
    }
    return boxes;
  }

  const Lanes& lanes_;
  const Road* road_;
  BoxIndex road_segments_;
  std::vector<Stretch> stretches_;
  BoxIndex stretch_index_;
};

/// Dashes where a lane borders on more pavement, and arrows along it. Tight bends and overlaps stay blank.
void mark_lane(const Lanes& lanes, const PavementIndex& pavement, std::size_t index, std::vector<Points>& markings) {
  constexpr int most_dashes = 5000;
  const Polyline& line = lanes[index].centerline;
  const double width = lanes[index].width;
  const double period = std::max(6.0, line.length() / most_dashes);
  for (int k = 0; (k + 0.75) * period < line.length(); ++k) {
    const double station = (k + 0.5) * period;
    const Pose pose = line.pose_at(station);
    const double bend = wrap_angle(line.pose_at(station + 2.5).heading - line.pose_at(station - 2.5).heading);
    if (std::abs(bend) > 10 * degree || pavement.lane_covering(pose.position, 0, index) < index) continue;
    for (const double side : {-width / 2, width / 2}) {
      if (pavement.lane_covering(pose.to_world({0, side}), 0.4, index) < lanes.size()) continue;
      const Point beyond = pose.to_world({0, 1.4 * side});
      const std::size_t neighbour = pavement.lane_covering(beyond, 0, index);
      if (neighbour < index || (neighbour == lanes.size() && !pavement.is_road(beyond))) continue;
      markings.push_back({line.pose_at(station - 1.2).to_world({0, side}), pose.to_world({0, side}),
                          line.pose_at(station + 1.2).to_world({0, side})});
    }
    if (k % 4 == 1 && pavement.lane_covering(pose.position, 0, index) == lanes.size()) {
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
  const PavementIndex index(scenario);
  if (const std::optional<Road>& road = scenario.task.road; road && has_road_band(scenario)) {
    append_band(with_overhang(Polyline(road->centerline)), road->left, road->right, pavement.patches);
  } else if (road && road->area && lane_with_id(scenario.lanes, road_lane_id)) {
    pavement.patches = road->area->polygons();  // the road may be wider than its lanes
  }
  for (std::size_t k = 0; k < scenario.lanes.size(); ++k) {
    const Lane& lane = scenario.lanes[k];
    // The road's own lane may stand out from a narrow or sharply bent band, and there is no pavement there.
    if (k > 0 || pavement.patches.empty()) pavement.strips.push_back({lane.centerline.points(), lane.width});
    mark_lane(scenario.lanes, index, k, pavement.markings);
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
