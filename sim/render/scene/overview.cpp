#include "sim/render/scene/overview.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/metrics/encounter.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"
#include "sim/render/scene/pavement.hpp"
#include "sim/render/scene/walls.hpp"

namespace riskway::render {
namespace {

std::vector<ObservedActor> actors_at_start(const Scenario& scenario) {
  std::vector<ObservedActor> actors;
  for (const Actor& actor : scenario.actors) {
    if (const auto there = actor_at(actor, 0); there && actor.present) actors.push_back(*there);
  }
  return actors;
}

Eigen::AlignedBox2d extent_of(const Scenario& scenario, bool has_task) {
  const Task& task = scenario.task;
  Eigen::AlignedBox2d box;
  for (const Lane& lane : task.map->lanes) {
    Points points;
    lane.centerline.copy_between(lane.overhang, lane.centerline.length() - lane.overhang, points);
    for (const Point& point : points) box.extend(point);
  }
  for (const FixedObstacle& obstacle : task.fixed.obstacles()) {
    for (const Point& corner : obstacle.corners) box.extend(corner);
  }
  if (const std::optional<OccupancyGrid>& grid = task.fixed.grid()) {
    for (const Point& corner : Box{0, 0, 1.0 * grid->columns, 1.0 * grid->rows}.corners())
      box.extend(grid->origin.to_world(grid->resolution * corner));
  }
  if (!has_task) return box;
  for (const ObservedActor& actor : actors_at_start(scenario)) box.extend(actor.footprint.pose.position);
  for (const double side : {-1, 1}) {
    box.extend(scenario.ego.pose.position + Point::Constant(side * task.vehicle.length));
    if (!scenario.openscenario) box.extend(task.goal.position + Point::Constant(side * task.goal.radius));
  }
  return box;
}

void draw_coordinates(Canvas& canvas, const Camera& camera) {
  const double step = round_distance(150 / camera.scale);
  const Eigen::AlignedBox2d sight = camera.sight();
  const Box& box = camera.box;
  const Point first = (sight.min() / step).array().ceil();
  for (int k = 0; k * step < sight.sizes().maxCoeff(); ++k) {
    const Point values = (first + Point::Constant(k)) * step + Point::Zero();
    const Point place = camera.to_screen(values);
    if (place.x() < box.right()) {
      canvas.fill(Box{place.x(), box.top, 0.6, box.height}, theme::quiet_text.faded(0.3));
      canvas.text({place.x(), box.bottom() + 15}, fmt::format("{:.10g}", values.x()), {theme::text, 10, Align::centre});
    }
    if (place.y() > box.top) {
      canvas.fill(Box{box.left, place.y(), box.width, 0.6}, theme::quiet_text.faded(0.3));
      canvas.text({box.left - 5, place.y() + 4}, fmt::format("{:.10g}", values.y()), {theme::text, 10, Align::right});
    }
  }
}

/// Each stands on its lane with an arrow, where it covers no other. The longer lanes choose first.
void draw_lane_ids(Canvas& canvas, const Camera& camera, const Lanes& lanes) {
  const Font font{theme::text, 8, Align::centre};
  std::vector<const Lane*> order;
  for (const Lane& lane : lanes) {
    if (lane.centerline.bounds().intersects(camera.sight())) order.push_back(&lane);
  }
  std::ranges::stable_sort(order, std::greater(), [](const Lane* lane) { return lane->centerline.length(); });
  std::vector<Box> taken;
  for (const Lane* lane : order) {
    const double width = canvas.text_width(lane->id, font) + 16;
    for (const double share : {0.5, 0.3, 0.7, 0.4, 0.6, 0.15, 0.85, 0.05, 0.95}) {
      const Pose pose =
          lane->centerline.pose_at(std::lerp(lane->overhang, lane->centerline.length() - lane->overhang, share));
      const Point tip = camera.to_screen(pose.position);
      const Box box{tip.x() - 6, tip.y() - 6, width, 12};
      const auto overlaps = [&](const Box& other) { return other.overlaps(box.grown(2)); };
      if (!camera.box.contains(tip) || std::ranges::any_of(taken, overlaps)) continue;
      taken.push_back(box);
      const Pose arrow{tip, -pose.heading};
      canvas.fill(Box{box.left + 12, box.top, width - 12, 12}, theme::panel.faded(0.75), 3);
      canvas.fill(Points{arrow.to_world({5, 0}), arrow.to_world({-4, 3}), arrow.to_world({-4, -3})}, theme::notice);
      canvas.text({box.left + 6 + width / 2, tip.y() + 3}, lane->id, font);
      break;
    }
  }
}

void draw_task(Canvas& canvas, const Camera& camera, const Scenario& scenario) {
  const Task& task = scenario.task;
  const auto mark = [&](const Point& place, double radius, const std::string& name, Colour colour) {
    const double size = std::max(7.0, radius * camera.scale);
    canvas.ring(camera.to_screen(place), size, {colour, 1.6});
    canvas.text(camera.to_screen(place) - Point(0, size + 5), name, {colour, 11, Align::centre, true});
  };
  if (task.route) canvas.stroke(camera.to_screen(task.route->centerline), {theme::route, 1.8});
  for (const ObservedActor& actor : actors_at_start(scenario)) draw_body(canvas, camera, actor);
  draw_body(canvas, camera, as_actor(task.vehicle, scenario.ego));
  mark(scenario.ego.pose.position, task.vehicle.footprint().reach(), "start", theme::ego);
  for (const Point& via : task.goal.via) mark(via, task.goal.radius, "via", theme::good);
  if (!scenario.openscenario) mark(task.goal.position, task.goal.radius, "goal", theme::good);
}

}  // namespace

void draw_overview(Canvas& canvas, const Scenario& scenario, bool has_task, const View& view) {
  const Box all = whole_box(view);
  const Box box{64, 30, all.width - 76, all.height - 54};
  const Eigen::AlignedBox2d extent = extent_of(scenario, has_task);
  const double fit = (Point(box.width, box.height).array() / (1.08 * extent.sizes().array().max(1))).minCoeff();
  const Camera camera{view.centre.value_or(extent.center()), view.zoom * fit, box};
  const Map& map = *scenario.task.map;
  canvas.fill(all.grown(1), theme::panel);
  canvas.text({box.left, 20}, scenario.name, {theme::text, 13, Align::left, true}, box.width / 2);
  canvas.text({box.right(), 20}, "x to the right and y up, in metres", {theme::quiet_text, 10, Align::right});
  canvas.clip(box);
  canvas.fill(box.grown(1), theme::ground);
  draw_pavement(canvas, camera, pavement_of(scenario), view.shows(Layer::lanes));
  WallPainter(scenario.task.fixed).draw(canvas, camera, layout_of(view).magnification, "");
  std::vector<SignalColour> colours;
  colours.reserve(scenario.signals.size());
  for (const SignalCycle& cycle : scenario.signals) colours.push_back(cycle.colour_at(0));
  draw_rules(canvas, camera, map, colours);
  if (view.shows(Layer::labels)) draw_lane_ids(canvas, camera, map.lanes);
  if (has_task) draw_task(canvas, camera, scenario);
  canvas.reset_clip();
  draw_coordinates(canvas, camera);
}

}  // namespace riskway::render
