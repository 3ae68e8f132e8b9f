#include "sim/formats/opendrive/read_objects.hpp"

#include <fmt/format.h>

#include <cmath>

#include "planner/base/limits.hpp"
#include "planner/geometry/footprint.hpp"
#include "sim/formats/road_map/road_map.hpp"
#include "sim/formats/toml/simple_polygon.hpp"

namespace riskway::opendrive {
namespace {

constexpr std::size_t most_objects = 100'000;
constexpr double lowest = 0.05;   // m above the road
constexpr double thinnest = 0.1;  // m

double number_or(const Element& element, const std::string& name, double otherwise) {
  return element.optional_attribute(name.c_str()).empty() ? otherwise : element.number(name.c_str());
}

bool is_crosswalk(const Element& object) { return object.optional_attribute("type") == "crosswalk"; }

/// RoadRunner gives arrows and stencils a length and a width, but neither a type nor a height.
bool may_be_paint(const Element& object) {
  const std::string_view type = object.optional_attribute("type");
  return (type.empty() || type == "-1" || type == "none") && number_or(object, "radius", 0) == 0;
}

/// One object, or one of a row.
struct Instance {
  double s = 0;
  double t = 0;
  double length = 0;
  double width = 0;
  double radius = 0;
  double bottom = 0;
  double height = 0;

  /// Markings are not, nor is what hangs above the traffic.
  [[nodiscard]] bool is_in_the_way() const { return bottom < headroom && bottom + height > lowest; }
};

Instance instance_of(const Element& object) {
  return {object.number("s"),
          object.number("t"),
          number_or(object, "length", 0),
          number_or(object, "width", 0),
          number_or(object, "radius", 0),
          number_or(object, "zOffset", 0),
          number_or(object, "height", may_be_paint(object) ? 0 : headroom)};
}

Instance instance_at(const Element& object, const Element& repeat, double share) {
  const Instance own = instance_of(object);
  const auto between = [&](const std::string& name, double otherwise) {
    return std::lerp(number_or(repeat, name + "Start", otherwise), number_or(repeat, name + "End", otherwise), share);
  };
  return {repeat.number("s") + share * repeat.number("length"),
          between("t", own.t),
          between("length", own.length),
          between("width", own.width),
          between("radius", own.radius),
          between("zOffset", own.bottom),
          between("height", own.height)};
}

Eigen::Vector2d point_on(const Road& road, double s, double t) {
  const double within = std::clamp(s, 0.0, road.length);
  return road.pose_at(within).to_world({s - within, t});
}

/// Corners that have heights of their own decide.
bool is_in_the_way(const Element& outline, const Instance& instance) {
  return std::ranges::any_of(std::array{std::pair("cornerLocal", "z"), std::pair("cornerRoad", "dz")},
                             [&](const auto& kind) {
                               return std::ranges::any_of(outline.all(kind.first), [&](const Element& corner) {
                                 const double base = *kind.second == 'z' ? instance.bottom : 0;
                                 return Instance{.bottom = base + number_or(corner, kind.second, 0),
                                                 .height = number_or(corner, "height", instance.height)}
                                     .is_in_the_way();
                               });
                             });
}

/// A tall tree's size is its crown's, and a lamp's that of its arm. Only the stem is in the way (m).
std::optional<double> stem_radius(const Element& object, const Instance& instance) {
  const std::string_view type = object.optional_attribute("type");
  const double radius = std::max(instance.radius, std::max(instance.length, instance.width) / 2);
  if ((type != "tree" && type != "streetLamp") || instance.height < 2 * headroom || radius <= 0) return std::nullopt;
  return std::min(radius, std::clamp(instance.height / 50, 0.1, 0.5));
}

/// One that is open, or crosses itself, gives a thin wall for each side.
void add_outline(Polygon corners, bool is_closed, std::vector<FixedObstacle>& shapes) {
  if (corners.front() == corners.back()) {
    corners.pop_back();
    is_closed = true;
  }
  if (is_closed && corners.size() >= 3 && why_not_simple(corners).empty()) {
    shapes.push_back({"", std::move(corners)});
    return;
  }
  for (std::size_t k = is_closed ? 0 : 1; k < corners.size(); ++k) {
    const Eigen::Vector2d& before = corners[(k + corners.size() - 1) % corners.size()];
    if (corners[k] == before) continue;
    const Eigen::Vector2d along = (corners[k] - before).normalized();
    const Eigen::Vector2d aside = thinnest / 2 * Eigen::Vector2d(-along.y(), along.x());
    shapes.push_back({"", {before - aside, corners[k] - aside, corners[k] + aside, before + aside}});
  }
}

/// Its outlines, or else its box or its disk. There is nothing if the file gives no size.
std::vector<FixedObstacle> shapes_of(const Element& object, const Instance& instance, const Road& road) {
  const Instance own = instance_of(object);
  const Pose pose{point_on(road, instance.s, instance.t),
                  road.pose_at(std::clamp(instance.s, 0.0, road.length)).heading + number_or(object, "hdg", 0)};
  if (const std::optional<double> stem = stem_radius(object, instance); stem && instance.is_in_the_way())
    return {{"", {pose.position}, *stem}};
  std::vector<FixedObstacle> shapes;
  bool has_outline = false;
  for (const Element& outline : object.has("outlines") ? object.all("outlines", "outline") : object.all("outline")) {
    Polygon polygon;
    for (const Element& corner : outline.all("cornerLocal"))
      polygon.push_back(pose.to_world({corner.number("u"), corner.number("v")}));
    for (const Element& corner : outline.all("cornerRoad"))
      polygon.push_back(
          point_on(road, corner.number("s") + instance.s - own.s, corner.number("t") + instance.t - own.t));
    if (polygon.size() < 2) continue;
    has_outline = true;
    if (is_crosswalk(object) || is_in_the_way(outline, instance))
      add_outline(std::move(polygon), outline.optional_attribute("closed") != "false", shapes);
  }
  if (has_outline || (!instance.is_in_the_way() && !is_crosswalk(object))) return shapes;
  if (instance.radius > 0) return {{"", {pose.position}, instance.radius}};
  if (instance.length <= 0 && instance.width <= 0) return {};
  const auto size = [](double stated) { return stated > 0 ? stated : thinnest; };
  const std::array box = corners({pose, Shape::box(size(instance.length), size(instance.width))});
  return {{"", {box.begin(), box.end()}}};
}

/// Of an object that may be one of a row.
double s_near(const Road& road, const Eigen::Vector2d& point, const Element& object) {
  double s = std::clamp(object.number("s"), 0.0, road.length);
  for (int k = 0; k < 8 && !road.elevations.empty(); ++k)
    s = std::clamp(s + road.pose_at(s).to_local(point).x(), 0.0, road.length);
  return s;
}

/// A row without distances is a wall, of which each piece becomes a box.
std::vector<FixedObstacle> shapes_in_row(const Element& object, const Element& repeat, const Road& road) {
  constexpr double piece = 5;  // m
  const double length = std::min(repeat.number("length"), road.length - repeat.number("s"));
  const double distance = repeat.number("distance");
  const double steps = distance > 0 ? std::floor(length / distance + 1e-9) : std::ceil(length / piece);
  if (steps > most_objects) throw repeat.error(fmt::format("it makes more objects than the limit of {}", most_objects));
  const auto at = [&](int k) {
    return instance_at(object, repeat,
                       k == 0 ? 0 : k * (distance > 0 ? distance : length / steps) / repeat.number("length"));
  };
  std::vector<FixedObstacle> shapes;
  for (int k = 0; k <= steps && length >= 0; ++k) {
    if (distance > 0) std::ranges::move(shapes_of(object, at(k), road), std::back_inserter(shapes));
    if (distance > 0 || k == 0 || !at(k).is_in_the_way()) continue;
    const auto edge = [&](int index, double side) {
      const Instance there = at(index);
      return point_on(road, there.s, there.t + side * std::max(there.width, thinnest) / 2);
    };
    shapes.push_back({"", {edge(k - 1, -1), edge(k, -1), edge(k, 1), edge(k - 1, 1)}});
  }
  return shapes;
}

void add_shapes(const Element& object, const Road& road, std::vector<FixedObstacle> shapes, Network& network) {
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    FixedObstacle& shape = shapes[k];
    if (!std::ranges::all_of(shape.corners,
                             [](const Eigen::Vector2d& corner) { return corner.norm() < max_coordinate; }))
      throw object.error("it is out of bounds");
    shape.id =
        fmt::format("{}/object-{}{}", road.id, object.optional_attribute("id"), k > 0 ? fmt::format("/{}", k + 1) : "");
    if (!is_crosswalk(object)) {
      network.obstacles.push_back(shape);
      network.obstacle_grounds.push_back(road.height_at(s_near(road, shape.corners.front(), object)));
    }
    if (is_crosswalk(object) && shape.radius == 0) network.crosswalks.push_back({shape.id, shape.corners});
  }
}

}  // namespace

void read_objects(const Element& element, const Road& road, Network& network, std::set<std::string>& flat_objects) {
  // A gantry's box spans the road that passes under it.
  constexpr std::array<std::string_view, 6> never_solid{"parkingSpace", "roadMark", "patch",
                                                        "roadSurface",  "wind",     "gantry"};
  for (const Element& object : element.all("objects", "object")) {
    if (std::ranges::count(never_solid, object.optional_attribute("type")) > 0) continue;
    std::vector<FixedObstacle> shapes =
        object.has("repeat") ? std::vector<FixedObstacle>() : shapes_of(object, instance_of(object), road);
    const auto check_count = [&] {
      if (shapes.size() + network.obstacles.size() + network.crosswalks.size() > most_objects)
        throw object.error(fmt::format("the file has more objects than the limit of {}", most_objects));
    };
    check_count();
    for (const Element& repeat : object.all("repeat")) {
      std::ranges::move(shapes_in_row(object, repeat, road), std::back_inserter(shapes));
      check_count();
    }
    if (shapes.empty() && may_be_paint(object) && instance_of(object).height == 0) {
      const std::string_view name = object.optional_attribute("name");
      flat_objects.emplace(name.substr(0, name.find(" (")));
    }
    add_shapes(object, road, std::move(shapes), network);
  }
}

}  // namespace riskway::opendrive
