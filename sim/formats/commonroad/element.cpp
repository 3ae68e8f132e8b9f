#include "sim/formats/commonroad/element.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "sim/base/input.hpp"
#include "sim/base/limits.hpp"

namespace riskway {
namespace {

Figure figure_of(const Element& element) {
  const std::string_view kind = element.node.name();
  if (kind == "polygon") {
    Figure figure{{}, element.points()};
    if (figure.corners.size() < 3) throw element.error("a polygon needs at least three points");
    return figure;
  }
  const auto size = [&](const char* name) {
    const double value = element[name].number();
    if (value < 0 || value > 1e5) throw element[name].error("must be from 0 to 100,000 m");
    return value;
  };
  const Pose pose{element.has("center") ? element["center"].point() : Eigen::Vector2d(0, 0),
                  element.has("orientation") ? element["orientation"].number() : 0};
  return {{pose, kind == "circle" ? Shape::circle(size("radius")) : Shape::box(size("length"), size("width"))}, {}};
}

}  // namespace

InputError XmlSource::error(std::ptrdiff_t offset, std::string_view problem) const {
  const auto line =
      1 + std::count(text.begin(), text.begin() + std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text)), '\n');
  return InputError{fmt::format("{}:{}: {}", file.string(), line, problem)};
}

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

InputError Element::error(std::string_view problem) const {
  return source->error(node.offset_debug(), fmt::format("<{}>: {}", node.name(), problem));
}

Element Element::operator[](const char* name) const {
  if (!has(name)) throw error(fmt::format("<{}> is missing", name));
  return {node.child(name), source};
}

std::vector<Element> Element::all(const char* name) const {
  std::vector<Element> children;
  for (const pugi::xml_node& child : node.children(name)) children.push_back({child, source});
  return children;
}

std::string Element::text() const { return node.child_value(); }

std::string Element::attribute(const char* name) const {
  if (node.attribute(name).empty()) throw error(fmt::format("the attribute {} is missing", name));
  return node.attribute(name).value();
}

double Element::number(const char* attribute_name) const {
  const std::string written = attribute_name != nullptr ? attribute(attribute_name) : text();
  const std::string_view digits = std::string_view(written).substr(written.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, failure] = std::from_chars(digits.begin(), digits.end(), value);
  if (failure == std::errc() && end == digits.end() && std::abs(value) <= max_coordinate) return value;
  throw error(
      fmt::format("{} is not a number within {:g} of 0, with a decimal point", quoted_input(written), max_coordinate));
}

std::vector<Eigen::Vector2d> Element::points() const {
  std::vector<Eigen::Vector2d> points;
  for (const Element& element : all("point")) points.push_back(element.point());
  return points;
}

Range Element::range() const {
  if (has("exact")) return {(*this)["exact"].number(), (*this)["exact"].number()};
  const Range range{(*this)["intervalStart"].number(), (*this)["intervalEnd"].number()};
  if (range.low > range.high) throw error("the interval ends before it starts");
  return range;
}

double Element::middle() const {
  const auto [low, high] = range();
  return (low + high) / 2;
}

std::vector<Figure> Element::figures() const {
  std::vector<Figure> found;
  for (std::vector<Element> open{*this}; !open.empty();) {
    const Element group = open.back();
    open.pop_back();
    for (const pugi::xml_node& child : group.node.children()) {
      const std::string_view name = child.name();
      if (name == "rectangle" || name == "circle" || name == "polygon") found.push_back(figure_of({child, source}));
      if (name == "shape" || name == "shapeGroup") open.push_back({child, source});
    }
  }
  return found;
}

}  // namespace riskway
