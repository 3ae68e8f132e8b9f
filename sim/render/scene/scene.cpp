#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/metrics/encounter.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {
namespace {

void draw_trail(Canvas& canvas, const Frame& frame, const ObservedActor& actor) {
  constexpr int parts = 4;  // each fainter than the last
  const bool is_ego = actor.id == ego_id;
  const double duration = is_ego ? 8 : 3;
  const std::vector<Observation>& states = frame.log.states();
  auto state = std::make_reverse_iterator(std::ranges::lower_bound(states, frame.view.time, {}, &Observation::time));
  Points line{actor.footprint.pose.position};
  for (int part = 1; part <= parts; ++part) {
    for (; state != states.rend() && state->time >= frame.view.time - duration * part / parts; ++state) {
      const ObservedActor* then = is_ego ? nullptr : find_actor(*state, actor.id);
      if (!is_ego && then == nullptr) break;
      line.push_back(is_ego ? state->ego.pose.position : then->footprint.pose.position);
    }
    canvas.band(frame.camera.to_screen(line), 1.5, colour_of(actor).faded(0.5 - 0.1 * part));
    line = {line.back()};
  }
}

Points path_on_screen(const Camera& camera, const Plan& plan) {
  Points path;
  for (const VehicleState& state : plan.states) path.push_back(camera.to_screen(state.pose.position));
  return path;
}

void draw_plan(Canvas& canvas, const Camera& camera, const Plan& plan, const Pen& pen) {
  const Points path = path_on_screen(camera, plan);
  if (path.empty()) return;
  if (pen.dash == 0) canvas.stroke(path, {theme::panel.faded(0.6), pen.width + 2});
  canvas.stroke(path, pen);
  for (const std::size_t node : second_nodes(plan)) canvas.disk(path[node], pen.width + 1, pen.colour);
}

void draw_plans(Canvas& canvas, const Frame& frame, const Decision& decision) {
  if (frame.view.shows(Layer::candidates)) {
    for (const Candidate& candidate : decision.candidates) {
      draw_plan(canvas, frame.camera, candidate.plan, pen_of(candidate, false));
    }
  }
  const Plan& plan = decision.plan;
  if (!frame.view.shows(Layer::plan) || plan.states.empty()) return;
  const Colour colour = decision.fallback_reason.empty() ? theme::ego : theme::bad;
  draw_plan(canvas, frame.camera, plan, {colour, 2.4});
  if (!frame.view.ahead) return;
  // Where the ego means to be at the time of the field.
  const double node = std::min(std::round(*frame.view.ahead / plan.step), static_cast<double>(plan.states.size()) - 1);
  const Points ghost = footprint_on_screen(
      frame.camera,
      {plan.states[static_cast<std::size_t>(std::max(0.0, node))].pose, frame.log.scenario.task.vehicle.footprint()});
  canvas.fill(ghost, colour.faded(0.18));
  canvas.stroke(ghost, {colour, 1.4}, true);
}

void draw_grid(Canvas& canvas, const Camera& camera) {
  const double step = round_distance(120 / camera.scale);
  const Eigen::AlignedBox2d sight = camera.sight(step);
  const Point first = (sight.min() / step).array().ceil() * step;
  for (int k = 0; k * step < sight.sizes().maxCoeff(); ++k) {
    const Point place = camera.to_screen(Point(first + Point::Constant(k * step)));
    canvas.fill(Box{place.x(), camera.box.top, 1, camera.box.height}, theme::grid);
    canvas.fill(Box{camera.box.left, place.y(), camera.box.width, 1}, theme::grid);
  }
}

void draw_goal_windows(Canvas& canvas, const Camera& camera, std::span<const GoalWindow> windows) {
  std::vector<Points> areas;
  for (const GoalWindow& window : windows) {
    if (window.area) areas.insert(areas.end(), window.area->polygons().begin(), window.area->polygons().end());
  }
  // An area comes in pieces. Filling them afterwards leaves only the outline of the whole.
  for (const Points& area : areas) canvas.stroke(camera.to_screen(area), {theme::good, 4.4}, true);
  for (const Points& area : areas) {
    canvas.fill(camera.to_screen(area), theme::goal_area);
    canvas.stroke(camera.to_screen(area), {theme::goal_area, 2}, true);
  }
}

/// The name goes inside if there is room, and otherwise above or below.
void draw_target(Canvas& canvas, const Camera& camera, const Point& position, double radius, const std::string& name,
                 const Pen& pen, bool is_name_below = false) {
  const Point centre = camera.to_screen(position);
  radius *= camera.scale;
  if (!camera.box.grown(radius).contains(centre)) return;
  canvas.disk(centre, radius, pen.colour.faded(0.14));
  canvas.ring(centre, radius, pen);
  const double outside = is_name_below ? radius + 16 : -radius - 6;
  canvas.text(centre + Point(0, radius > 20 ? 4 : outside), name, {pen.colour, 11, Align::centre});
}

/// The ego's footprint as it has to stand, and an arrowhead at its front or at the goal's edge.
void draw_goal_heading(Canvas& canvas, const Camera& camera, const Task& task, double heading) {
  const Pose pose{task.goal.position, heading};
  canvas.stroke(footprint_on_screen(camera, {pose, task.vehicle.footprint()}), {theme::good.faded(0.7), 1.2, 4}, true);
  const double unit = 1 / camera.scale;
  const double base = std::max(task.vehicle.length / 2, task.goal.radius) + 2 * unit;
  const Points arrow{pose.to_world({base, 5 * unit}), pose.to_world({base + 9 * unit, 0}),
                     pose.to_world({base, -5 * unit})};
  canvas.fill(camera.to_screen(arrow), theme::good);
}

/// A dot marks each stop between two legs, and a bar the place where the ego has to wait.
void draw_route(Canvas& canvas, const Camera& camera, const RouteReport& route) {
  if (route.wait) {
    const Pose& pose = route.wait->pose;
    canvas.stroke(camera.to_screen(Points{pose.to_world({-0.4, 1}), pose.to_world({-0.4, -1})}), {theme::route, 2.6});
  }
  if (!route.legs) return;
  for (const RouteLeg& leg : *route.legs) {
    const Points line = camera.to_screen(leg.points);
    const Pen pen = leg.is_reverse ? Pen{theme::reverse_route, 1.8, 5} : Pen{theme::route, 1.8};
    canvas.stroke(line, pen);
    if (&leg != &route.legs->front() && !line.empty()) canvas.disk(line.front(), 2.6, pen.colour);
  }
}

}  // namespace

double round_distance(double most) {
  const double power = std::pow(10, std::floor(std::log10(most)));
  if (most >= 5 * power) return 5 * power;
  return most >= 2 * power ? 2 * power : power;
}

std::vector<std::size_t> second_nodes(const Plan& plan) {
  const auto stride = static_cast<std::size_t>(std::clamp(std::round(1 / plan.step), 1.0, 1e3));
  std::vector<std::size_t> nodes;
  for (std::size_t node = stride; node < plan.states.size(); node += stride) nodes.push_back(node);
  return nodes;
}

Pen pen_of(const Candidate& candidate, bool is_chosen) {
  if (is_chosen) return {theme::ego, 2.4};
  return {candidate.objection ? theme::bad : theme::rejected, 1.3, 4};
}

void draw_places(Canvas& canvas, const Frame& frame) {
  const Scenario& scenario = frame.log.scenario;
  const Camera& camera = frame.camera;
  if (scenario.task.map->lanes.empty()) draw_grid(canvas, camera);
  for (const Region& region : scenario.regions) {
    if (!frame.view.shows(Layer::lanes)) break;
    const Pen pen{theme::quiet_text.faded(0.5), 1, 3};
    if (region.corners.empty()) canvas.ring(camera.to_screen(region.position), region.radius * camera.scale, pen);
    canvas.stroke(camera.to_screen(region.corners), pen, true);
  }
  draw_goal_windows(canvas, camera, scenario.task.goal.windows);
}

void draw_goal(Canvas& canvas, const Frame& frame) {
  const Task& task = frame.log.scenario.task;
  const Goal& goal = task.goal;
  if (!goal.windows.empty() || frame.log.scenario.openscenario) return;
  const int passed = frame.cycle != nullptr ? frame.cycle->observation.via_passed : 0;
  for (int k = 0; k < std::ssize(goal.via); ++k) {
    draw_target(canvas, frame.camera, goal.via[k], goal.radius, fmt::format("via {}", k + 1),
                {k < passed ? theme::quiet_text.faded(0.6) : theme::good, 1.2, 3});
  }
  const bool has_heading = std::isfinite(goal.heading.high - goal.heading.low);
  const double heading = has_heading ? (goal.heading.low + goal.heading.high) / 2 : 0;
  if (has_heading) draw_goal_heading(canvas, frame.camera, task, heading);
  draw_target(canvas, frame.camera, goal.position, goal.radius, "goal", {theme::good, 1.6}, std::sin(heading) > 0.3);
}

void draw_traffic(Canvas& canvas, const Frame& frame) {
  const Camera& camera = frame.camera;
  ObservedActor ego = as_actor(frame.log.scenario.task.vehicle, frame.truth.ego);
  if (frame.cycle != nullptr) ego.indicator = frame.cycle->decision.indicator;
  const auto is_in_sight = [&](const ObservedActor& actor) {
    return camera.sight(actor.footprint.shape.reach()).contains(actor.footprint.pose.position);
  };
  std::vector<ObservedActor> actors;
  std::ranges::copy_if(frame.truth.actors, std::back_inserter(actors), is_in_sight);
  if (frame.cycle != nullptr && frame.view.shows(Layer::route)) {
    draw_route(canvas, camera, frame.cycle->decision.route.value_or(RouteReport()));
  }
  if (frame.view.shows(Layer::trails)) {
    for (const ObservedActor& actor : actors) draw_trail(canvas, frame, actor);
    draw_trail(canvas, frame, ego);
  }

  const bool shows_perceived =
      frame.cycle != nullptr && frame.view.shows(Layer::perceived) && !frame.log.scenario.sensor.is_perfect();
  for (ObservedActor actor : actors) {
    const ObservedActor* seen = frame.cycle != nullptr ? find_actor(frame.cycle->observation, actor.id) : nullptr;
    if (seen != nullptr) actor.indicator = seen->indicator;
    draw_body(canvas, camera, actor);
    if (shows_perceived && seen == nullptr) {
      canvas.fill(footprint_on_screen(camera, actor.footprint), theme::pavement.faded(0.65));
    }
  }
  if (shows_perceived) {
    for (const ObservedActor& seen : frame.cycle->observation.actors) {
      if (is_in_sight(seen)) canvas.stroke(footprint_on_screen(camera, seen.footprint), {theme::good, 1.2}, true);
    }
  }
  if (frame.cycle != nullptr) draw_plans(canvas, frame, frame.cycle->decision);
  draw_body(canvas, camera, ego);
}

}  // namespace riskway::render
