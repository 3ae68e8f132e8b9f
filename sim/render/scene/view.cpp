#include "sim/render/scene/view.hpp"

#include <algorithm>

#include "planner/geometry/outline.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/log/run_log.hpp"

namespace riskway::render {
namespace {

/// Units a metre, for a camera that follows the ego.
double following_scale(const Scenario& scenario, const Box& box) {
  const Task& task = scenario.task;
  const double span = std::max({1.9 * task.cruise_speed * scenario.planner.horizon.duration, 14 * task.vehicle.length,
                                std::min(26.0, 40 * task.vehicle.length)});
  return std::min(box.width, 3 * box.height) / span;
}

/// Round the start, the via points and the goal.
Eigen::AlignedBox2d bounds_of_task(const Scenario& scenario) {
  Eigen::AlignedBox2d bounds(scenario.ego.pose.position);
  if (!scenario.openscenario) bounds.extend(scenario.task.goal.position);
  for (const Point& point : scenario.task.goal.via) bounds.extend(point);
  return bounds;
}

/// Where the ego manoeuvres off any road, a camera that stands still shows more than one that swings round with it.
/// It takes in the task, and the walls too if that costs little. There is none if the ego would become too small.
std::optional<Camera> standing_camera(const Scenario& scenario, const Box& box) {
  const Task& task = scenario.task;
  if (task.route || (task.fixed.empty() && task.goal.via.empty() && std::isinf(task.goal.heading.low)))
    return std::nullopt;
  const double following = following_scale(scenario, box);
  const auto framing = [&](const Eigen::AlignedBox2d& bounds) {
    const Point size = 1.06 * bounds.sizes();
    return Camera{bounds.center(), std::min({box.width / size.x(), box.height / size.y(), 1.6 * following}), box};
  };
  const Point margin = Point::Constant(task.goal.radius + task.vehicle.length);
  const Eigen::AlignedBox2d places = bounds_of_task(scenario);
  const Eigen::AlignedBox2d bounds(places.min() - margin, places.max() + margin);
  const Camera near = framing(bounds);
  Camera wide = framing(bounds.merged(task.fixed.outline().bounds()));
  const double least = 0.4 * following;
  if (wide.scale >= least && (task.fixed.grid() || wide.scale >= 0.5 * near.scale)) return wide;
  return near.scale >= least ? std::optional(near) : std::nullopt;
}

/// Units a metre at zoom 1.
double usual_scale(const Scenario& scenario, const Box& box) {
  const std::optional<Camera> standing = standing_camera(scenario, box);
  return standing ? standing->scale : following_scale(scenario, box);
}

/// Ahead of the ego. It keeps to the road, or to the ego's mean heading, so that a swerve does not shake the picture.
Point following_centre(const RunLog& log, double time, const Point& extent) {
  constexpr int samples = 20;
  const Pose ego = log.state_at(time).ego.pose;
  Point centre = ego.position;
  Point forward = Point::Zero();
  for (int k = 0; k < samples; ++k) forward += unit_vector(log.state_at(time - 0.1 * k).ego.pose.heading) / samples;
  if (has_road_band(log.scenario)) {
    const Polyline& line = log.scenario.task.map->lanes.front().centerline;
    const auto [station, offset] = line.locate(ego.position);
    const double reach = extent.minCoeff() / 6;
    const Point along = (line.point_at(station + reach) - line.point_at(station - reach)).normalized();
    centre -= turned_left(along) * std::clamp(offset, -reach, reach);
    forward = along * std::clamp(2 * along.dot(forward), -1.0, 1.0);
  }
  // Between walls, the ego turns often and sharply.
  const double lead = log.scenario.task.route || log.scenario.task.fixed.empty() ? 0.22 : 0.08;
  return centre + lead * forward.cwiseProduct(extent);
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
          view.panel.value_or(Box{0, title, width, height - title - panel - timeline}),
          {0, height - panel - timeline, width, panel},
          {18, height - timeline, width - 36, timeline}};
}

Box whole_box(const View& view) {
  const Layout layout = layout_of(view);
  return {0, 0, layout.title.width, layout.timeline.bottom()};
}

Camera camera_of(const RunLog& log, const View& view) {
  const Box box = layout_of(view).scene;
  const double scale = view.zoom * usual_scale(log.scenario, box);
  if (view.centre) return {*view.centre, scale, box};
  const Point extent = Point(box.width, box.height) / scale;
  const std::optional<Camera> standing = standing_camera(log.scenario, box);
  if (!standing) return {following_centre(log, view.time, extent), scale, box};
  // It gives way where the ego would leave the picture, and keeps the closer to it the more it is zoomed in.
  const Point ego = log.state_at(view.time).ego.pose.position;
  const Point slack = (extent.array() / (2 * std::max(1.0, view.zoom)) - log.scenario.task.vehicle.length).max(0);
  return {standing->centre.cwiseMax(ego - slack).cwiseMin(ego + slack), scale, box};
}

void frame_whole_run(const RunLog& log, View& view) {
  const Task& task = log.scenario.task;
  Eigen::AlignedBox2d bounds = bounds_of_task(log.scenario);
  for (const Observation& state : log.states()) bounds.extend(state.ego.pose.position);
  const Point size = 1.05 * bounds.sizes() + Point::Constant(2 * task.goal.radius + 2 * task.vehicle.length);
  const Box box = layout_of(view).scene;
  view.centre = bounds.center();
  view.zoom = std::min(box.width / size.x(), box.height / size.y()) / usual_scale(log.scenario, box);
}

}  // namespace riskway::render
