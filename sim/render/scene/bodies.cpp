#include <algorithm>

#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {

Colour colour_of(const ObservedActor& actor) {
  return actor.id == ego_id ? theme::ego : theme::actors.at(static_cast<std::size_t>(actor.type));
}

Points footprint_on_screen(const Camera& camera, const Footprint& footprint) {
  if (!footprint.shape.is_circle()) {
    const std::array<Point, 4> box = corners(footprint);
    return camera.to_screen(Points(box.begin(), box.end()));
  }
  constexpr int sides = 32;
  const Point centre = camera.to_screen(footprint.pose.position);
  const double radius = std::max(2.0, footprint.shape.radius * camera.scale);
  Points circle;
  for (int k = 0; k < sides; ++k) circle.emplace_back(centre + radius * unit_vector(2 * pi * k / sides));
  return circle;
}

void draw_body(Canvas& canvas, const Camera& camera, const ObservedActor& actor) {
  const Pose& pose = actor.footprint.pose;
  const Shape& shape = actor.footprint.shape;
  const Colour colour = colour_of(actor);
  const Points outline = footprint_on_screen(camera, actor.footprint);
  canvas.stroke(outline, {theme::panel.faded(0.85), 2.4}, true);
  canvas.fill(outline, colour);
  // In shares of the half length and half width.
  const auto detail = [&](Points points) {
    for (Point& point : points) point = pose.to_world(point.cwiseProduct(Point(shape.length(), shape.width())) / 2);
    canvas.fill(camera.to_screen(points), theme::panel.faded(0.62));
  };
  if (actor.type == ActorType::object) return;
  if (actor.indicator != Indicator::none) {
    const double side = (actor.indicator == Indicator::left ? 1 : -1) * shape.width() / 2;
    for (const double end : {-0.45, 0.45})
      canvas.disk(camera.to_screen(pose.to_world({end * shape.length(), side})), 3, theme::notice);
  }
  if (actor.type == ActorType::truck) {
    detail({{0.88, 0.8}, {0.88, -0.8}, {0.72, -0.8}, {0.72, 0.8}});
    detail({{0.55, 1}, {0.55, -1}, {0.51, -1}, {0.51, 1}});
  } else if (actor.type == ActorType::bus) {
    detail({{0.94, 0.85}, {0.94, -0.85}, {0.82, -0.85}, {0.82, 0.85}});
    for (const double x : {0.3, -0.45}) detail({{x + 0.1, 0.35}, {x + 0.1, -0.35}, {x - 0.1, -0.35}, {x - 0.1, 0.35}});
  } else if (actor.type == ActorType::car && shape.length() > 2) {  // a smaller one is a robot
    detail({{0.48, 0.78}, {0.54, 0}, {0.48, -0.78}, {0.18, -0.66}, {0.18, 0.66}});
    detail({{-0.72, 0.7}, {-0.72, -0.7}, {-0.52, -0.62}, {-0.52, 0.62}});
  } else {
    detail({{0.8, 0}, {-0.1, 0.55}, {0.12, 0}, {-0.1, -0.55}});
  }
}

}  // namespace riskway::render
