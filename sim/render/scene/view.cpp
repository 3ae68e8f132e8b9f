#include "sim/render/scene/view.hpp"

#include <algorithm>

#include "sim/analysis/log_queries.hpp"
#include "sim/log/run_log.hpp"

namespace riskway::render {
namespace {

/// Units a metre at zoom 1.
double usual_scale(const Scenario& scenario, const Box& box) {
  const Task& task = scenario.task;
  const double span = std::max({1.9 * task.cruise_speed * scenario.planner.horizon.duration, 14 * task.vehicle.length,
                                std::min(26.0, 40 * task.vehicle.length)});
  return std::min(box.width, 3 * box.height) / span;
}

/// Ahead of the ego. It keeps to the road, or to the ego's mean heading, so that a swerve does not shake the picture.
Point following_centre(const RunLog& log, double time, const Point& extent) {
  constexpr int samples = 20;
  const Pose ego = log.state_at(time).ego.pose;
  Point centre = ego.position;
  Point forward = Point::Zero();
  for (int k = 0; k < samples; ++k) forward += unit_vector(log.state_at(time - 0.1 * k).ego.pose.heading) / samples;
  if (has_road_band(log.scenario)) {
    const Polyline& line = log.scenario.lanes.front().centerline;
    const auto [station, offset] = line.locate(ego.position);
    const double reach = extent.minCoeff() / 6;
    const Point along = (line.point_at(station + reach) - line.point_at(station - reach)).normalized();
    centre -= turned_left(along) * std::clamp(offset, -reach, reach);
    forward = along * std::clamp(2 * along.dot(forward), -1.0, 1.0);
  }
  return centre + 0.22 * forward.cwiseProduct(extent);
}

}  // namespace

Layout layout_of(const View& view) {
  constexpr double title = 38;
  constexpr double panel = 112;
  constexpr double timeline = 26;
  const double magnification = std::min(view.width / 1080.0, view.height / 420.0);
  const double width = view.width / magnification;
  const double height = view.height / magnification;
  return {magnification,
          {0, 0, width, title},
          {0, title, width, height - title - panel - timeline},
          {0, height - panel - timeline, width, panel},
          {18, height - timeline, width - 36, timeline}};
}

Camera camera_of(const RunLog& log, const View& view) {
  const Box box = layout_of(view).scene;
  const double scale = view.zoom * usual_scale(log.scenario, box);
  return {view.centre ? *view.centre : following_centre(log, view.time, Point(box.width, box.height) / scale), scale,
          box};
}

void frame_whole_run(const RunLog& log, View& view) {
  const Task& task = log.scenario.task;
  Eigen::AlignedBox2d bounds(task.goal.position);
  bounds.extend(log.scenario.ego.pose.position);
  for (const Observation& state : log.states()) bounds.extend(state.ego.pose.position);
  const Point size = 1.05 * bounds.sizes() + Point::Constant(2 * task.goal.radius + 2 * task.vehicle.length);
  const Box box = layout_of(view).scene;
  view.centre = bounds.center();
  view.zoom = std::min(box.width / size.x(), box.height / size.y()) / usual_scale(log.scenario, box);
}

}  // namespace riskway::render
