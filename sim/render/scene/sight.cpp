#include <algorithm>
#include <cmath>
#include <set>

#include "planner/model/visibility.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {
namespace {

Points ends_of_beams(const Sight& sight, std::span<const double> ranges, const Camera& camera) {
  Points ends;
  for (int k = 0; k < std::ssize(ranges); ++k) {
    const double bearing = sight.eye.heading + sight.bearing_of_beam(k, static_cast<int>(ranges.size()));
    ends.push_back(camera.to_screen(Point(sight.eye.position + ranges[k] * unit_vector(bearing))));
  }
  return ends;
}

void draw_undiscovered(Canvas& canvas, const Frame& frame) {
  const std::vector<FixedObstacle>& obstacles = frame.log.scenario.task.fixed.obstacles();
  if (std::ranges::all_of(obstacles, &FixedObstacle::is_mapped)) return;
  std::set<std::string> discovered;
  for (const LoggedCycle& cycle : std::span(frame.log.cycles).first(frame.field.cycle + 1))
    discovered.insert(cycle.discovered.begin(), cycle.discovered.end());
  for (const auto& [id, corners, radius, is_mapped] : obstacles) {
    if (is_mapped || discovered.contains(id)) continue;
    Points outline;
    for (const Point& corner : radius > 0 ? polygon_in_circle(corners.front(), radius) : corners)
      outline.push_back(frame.camera.to_screen(corner));
    canvas.fill(outline, theme::ground.faded(0.85));
    canvas.stroke(outline, {theme::hidden, 1.5, 4}, true);
  }
}

}  // namespace

void draw_sight(Canvas& canvas, const Frame& frame) {
  constexpr int beams = 720;
  draw_undiscovered(canvas, frame);
  const SensorSettings& sensor = frame.log.scenario.sensor;
  const FieldOfView view = sensor.view();
  const Camera& camera = frame.camera;
  const Sight sight{view, view.eye_on(frame.truth.ego.pose), frame.truth.actors,
                    frame.log.scenario.task.fixed.outline()};
  if (sensor.has_blind_spots() || sensor.range > 0) {
    const double range =
        std::min(view.range, (camera.centre - sight.eye.position).norm() + camera.sight().diagonal().norm());
    Points covered =
        ends_of_beams(sight, view.has_occlusion ? sight.scan(beams, range) : std::vector(beams, range), camera);
    if (!view.is_all_round()) covered.push_back(camera.to_screen(sight.eye.position));
    canvas.fill(covered, theme::sight.faded(0.07));
    canvas.stroke(covered, {theme::sight.faded(0.35), 1}, true);
  }
  if (frame.cycle == nullptr) return;
  const Observation& seen = frame.cycle->observation;
  const Points returns = ends_of_beams({view, view.eye_on(seen.ego.pose), {}, sight.walls}, seen.scan, camera);
  for (std::size_t k = 0; k < returns.size(); ++k) {
    if (seen.scan[k] < sensor.lidar_range - 1e-3) canvas.disk(returns[k], 1.5, theme::sight);
  }
}

}  // namespace riskway::render
