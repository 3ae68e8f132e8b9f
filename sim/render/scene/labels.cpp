#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <ranges>

#include "sim/metrics/encounter.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {
namespace {

Box box_round(const Point& centre, const Point& half) {
  return {centre.x() - half.x(), centre.y() - half.y(), 2 * half.x(), 2 * half.y()};
}

Box bounds_on_screen(const Camera& camera, const Footprint& footprint) {
  return box_round(camera.to_screen(footprint.pose.position),
                   camera.scale * Point(half_extent_along(footprint, 0), half_extent_along(footprint, pi / 2)));
}

/// Directions on the screen, the best first.
using Sides = std::array<Point, 4>;

/// A name should not cover the actor's field, which lies ahead of it.
Sides sides_for(double heading) {
  const double upward = std::sin(heading);
  if (std::abs(upward) < 0.5) return {Point(0, -1), Point(0, 1), Point(-1, 0), Point(1, 0)};
  const Point behind(0, std::copysign(1.0, upward));
  return {behind, Point(1, 0), Point(-1, 0), -behind};
}

/// Puts each label beside its subject, on the first side where it covers nothing that was placed before.
class LabelPlacer {
 public:
  LabelPlacer(Canvas& canvas, const Box& scene) : canvas_(canvas), scene_(scene) {}

  void keep_free(const Box& box) { taken_.push_back(box); }

  /// A label that `must_show` goes on the first side inside the scene if none is free.
  void place(const std::string& text, const Font& font, const Box& subject, const Sides& sides, bool must_show) {
    const double width = std::min(canvas_.text_width(text, font), must_show ? 500.0 : 140.0);
    const Point half(width / 2 + 4, font.size / 2 + 2.5);
    const Point reach = half + Point(subject.width, subject.height) / 2 + Point::Constant(4);
    std::vector<Box> boxes;
    for (const Point& side : sides) {
      const Box box = box_round(subject.centre() + side.cwiseProduct(reach), half);
      if (scene_.contains({box.left, box.top}) && scene_.contains({box.right(), box.bottom()})) boxes.push_back(box);
    }
    auto chosen = std::ranges::find_if(boxes, [&](const Box& box) {
      return std::ranges::none_of(taken_, [&](const Box& other) { return box.overlaps(other); });
    });
    if (chosen == boxes.end() && must_show) chosen = boxes.begin();
    if (chosen == boxes.end()) return;
    canvas_.fill(*chosen, theme::panel.faded(0.85), 4);
    canvas_.text(chosen->centre() + Point(0, 0.36 * font.size), text, font, width + 1);
    keep_free(*chosen);
  }

 private:
  Canvas& canvas_;
  Box scene_;
  std::vector<Box> taken_;
};

double risk_share_of(const Frame& frame, const ObservedActor& actor) {
  const auto found = std::ranges::find(frame.field.risks, actor.id, &ActorRisk::actor_id);
  return found == frame.field.risks.end() || found->cost < least_shown_risk ? 0 : found->share;
}

/// One that is out of sight is named at the edge, with an arrow.
void label_actor(LabelPlacer& placer, const Camera& camera, const ObservedActor& actor, std::string text, Colour colour,
                 bool is_selected) {
  Box subject = bounds_on_screen(camera, actor.footprint).grown(is_selected ? 6 : 0);
  const Point place = subject.centre();
  const Box inner = camera.box.grown(-12);
  if (!subject.overlaps(inner)) {
    const Point edge(std::clamp(place.x(), inner.left, inner.right()),
                     std::clamp(place.y(), inner.top, inner.bottom()));
    const Point beyond = place - edge;
    const char* sideways = beyond.x() > 0 ? " →" : " ←";
    const char* upright = beyond.y() > 0 ? " ↓" : " ↑";
    text += std::abs(beyond.x()) > std::abs(beyond.y()) ? sideways : upright;
    subject = box_round(edge, Point::Zero());
  }
  placer.place(text, {colour, 11, Align::centre}, subject, sides_for(actor.footprint.pose.heading), is_selected);
}

void label_actors(Canvas& canvas, LabelPlacer& placer, const Frame& frame) {
  constexpr int crowd = 8;  // in a larger one, only those that matter are named
  constexpr double share_that_matters = 0.05;
  const Camera& camera = frame.camera;
  const auto is_in_sight = [&](const ObservedActor& actor) {
    return bounds_on_screen(camera, actor.footprint).overlaps(camera.box.grown(-12));
  };
  const ObservedActor* selected = find_actor(frame.truth, frame.view.selected_actor);
  if (selected != nullptr) {
    canvas.ring(camera.to_screen(selected->footprint.pose.position),
                selected->footprint.shape.reach() * camera.scale + 4, {theme::notice, 1.8});
    label_actor(placer, camera, *selected,
                fmt::format("{} · {} · {:.1f} m/s · {:.0f} % of the risk", selected->id, name_of(selected->type),
                            selected->speed, 100 * risk_share_of(frame, *selected)),
                theme::notice, true);
  }
  if (!frame.view.shows(Layer::labels)) return;
  std::vector<ObservedActor> actors = frame.truth.actors;
  std::ranges::stable_sort(actors, std::greater{}, [&](const ObservedActor& a) { return risk_share_of(frame, a); });
  const bool is_crowd = std::ranges::count_if(actors, is_in_sight) > crowd;
  for (const ObservedActor& actor : actors) {
    const bool matters = risk_share_of(frame, actor) >= share_that_matters;
    if (actor.id == frame.view.selected_actor || (!matters && (is_crowd || !is_in_sight(actor)))) continue;
    label_actor(placer, camera, actor, actor.id, matters ? theme::text : theme::quiet_text, false);
  }
}

}  // namespace

void draw_labels(Canvas& canvas, const Frame& frame) {
  const Camera& camera = frame.camera;
  LabelPlacer placer(canvas, camera.box);
  placer.keep_free(bounds_on_screen(camera, {frame.truth.ego.pose, frame.log.scenario.task.vehicle.footprint()}));
  for (const ObservedActor& actor : frame.truth.actors) placer.keep_free(bounds_on_screen(camera, actor.footprint));
  const Plan plan = frame.cycle != nullptr && frame.view.shows(Layer::plan) ? frame.cycle->decision.plan : Plan{};
  const auto dot_at = [&](const VehicleState& state) {
    return box_round(camera.to_screen(state.pose.position), {2, 2});
  };
  for (const VehicleState& state : plan.states) placer.keep_free(dot_at(state));

  label_actors(canvas, placer, frame);
  if (!frame.view.shows(Layer::labels)) return;
  std::optional<Point> last;
  const std::vector<std::size_t> nodes = second_nodes(plan);
  for (const std::size_t node : std::views::reverse(nodes)) {
    const Box dot = dot_at(plan.states[node]);
    if (last && (dot.centre() - *last).norm() < 34) continue;
    placer.place(fmt::format("{:.2g} s", static_cast<double>(node) * plan.step), {theme::ego, 9, Align::centre}, dot,
                 {Point(0, 1), Point(0, -1), Point(1, 0), Point(-1, 0)}, false);
    last = dot.centre();
  }
}

}  // namespace riskway::render
