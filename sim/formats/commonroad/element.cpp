#include "sim/formats/commonroad/element.hpp"

namespace riskway {
namespace {

Figure figure_of(const Element& element) {
  const std::string_view kind = element.node.name();
  if (kind == "polygon") {
    Figure figure{{}, points_in(element)};
    if (figure.corners.size() < 3) throw element.error("a polygon needs at least three points");
    return figure;
  }
  const auto size = [&](const char* name) {
    const double value = element[name].number();
    if (value < 0 || value > 1e5) throw element[name].error("must be from 0 to 100,000 m");
    return value;
  };
  const Pose pose{element.has("center") ? point_in(element["center"]) : Eigen::Vector2d(0, 0),
                  element.has("orientation") ? element["orientation"].number() : 0};
  return {{pose, kind == "circle" ? Shape::circle(size("radius")) : Shape::box(size("length"), size("width"))}, {}};
}

}  // namespace

Polygon Figure::outline() const {
  constexpr int circle_corners = 64;
  if (!corners.empty()) return corners;
  const std::array<Eigen::Vector2d, 4> box = riskway::corners(footprint);
  if (!footprint.shape.is_circle()) return {box.begin(), box.end()};
  Polygon circle;
  for (int k = 0; k < circle_corners; ++k) {
    circle.emplace_back(footprint.pose.position + footprint.shape.radius * unit_vector(2 * pi * k / circle_corners));
  }
  return circle;
}

Eigen::Vector2d point_in(const Element& element) { return {element["x"].number(), element["y"].number()}; }

std::vector<Eigen::Vector2d> points_in(const Element& element) {
  std::vector<Eigen::Vector2d> points;
  for (const Element& point : element.all("point")) points.push_back(point_in(point));
  return points;
}

Range range_in(const Element& element) {
  if (element.has("exact")) return {element["exact"].number(), element["exact"].number()};
  const Range range{element["intervalStart"].number(), element["intervalEnd"].number()};
  if (range.low > range.high) throw element.error("the interval ends before it starts");
  return range;
}

double middle_of(const Element& element) {
  const auto [low, high] = range_in(element);
  return (low + high) / 2;
}

std::vector<Figure> figures_in(const Element& element) {
  std::vector<Figure> found;
  for (std::vector<Element> open{element}; !open.empty();) {
    const Element group = open.back();
    open.pop_back();
    for (const pugi::xml_node& child : group.node.children()) {
      const std::string_view name = child.name();
      if (name == "rectangle" || name == "circle" || name == "polygon")
        found.push_back(figure_of({child, element.source}));
      if (name == "shape" || name == "shapeGroup") open.push_back({child, element.source});
    }
  }
  return found;
}

}  // namespace riskway
