#pragma once

#include <filesystem>
#include <map>
#include <pugixml.hpp>
#include <string>
#include <vector>

#include "planner/geometry/footprint.hpp"
#include "planner/model/goal.hpp"
#include "sim/base/input.hpp"
#include "sim/formats/commonroad/file.hpp"

namespace riskway {

struct XmlSource {
  std::filesystem::path file;
  std::string text;

  [[nodiscard]] InputError error(std::ptrdiff_t offset, std::string_view problem) const;
};

/// A rectangle or a circle, or a polygon if it has corners.
struct Figure {
  Footprint footprint;
  Polygon corners;

  /// A circle's lies just inside it.
  [[nodiscard]] Polygon outline() const;
};

/// An XML element that can say where it is. All that reads it throws InputError.
struct Element {
  pugi::xml_node node;
  const XmlSource* source;

  [[nodiscard]] InputError error(std::string_view problem) const;
  [[nodiscard]] bool has(const char* name) const { return !node.child(name).empty(); }
  [[nodiscard]] Element operator[](const char* name) const;
  [[nodiscard]] std::vector<Element> all(const char* name) const;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string attribute(const char* name) const;
  /// Of the element's text, or of an attribute.
  [[nodiscard]] double number(const char* attribute_name = nullptr) const;
  [[nodiscard]] Eigen::Vector2d point() const { return {(*this)["x"].number(), (*this)["y"].number()}; }
  [[nodiscard]] std::vector<Eigen::Vector2d> points() const;
  /// An exact value or an interval.
  [[nodiscard]] Range range() const;
  [[nodiscard]] double middle() const;
  /// The rectangles, circles and polygons in it, at any depth.
  [[nodiscard]] std::vector<Figure> figures() const;
};

/// By their ids.
using LaneletIndices = std::map<std::string, int>;

/// Reads the signs, lights and stop lines, once the lanelets are there.
void read_commonroad_rules(const Element& root, const LaneletIndices& indices, CommonRoadFile& file);

/// Appends the actors that stand for an obstacle.
void read_obstacle(const Element& obstacle, bool is_static, CommonRoadFile& file);

}  // namespace riskway
