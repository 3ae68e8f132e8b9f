#include "sim/formats/lanelet2/osm.hpp"

#include <fmt/format.h>

#include <GeographicLib/TransverseMercator.hpp>
#include <GeographicLib/UTMUPS.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

namespace riskway::lanelet2 {
namespace {

constexpr int max_osm_megabytes = 200;

/// Without those that an editor has marked as deleted.
std::vector<Element> live(const Element& root, const char* name) {
  std::vector<Element> elements = root.all(name);
  std::erase_if(elements, [](const Element& element) { return element.optional_attribute("action") == "delete"; });
  return elements;
}

Tagged with_tags(const Element& element) {
  Tagged tagged{element, element.attribute("id")};
  for (const Element& tag : element.all("tag")) tagged.tags[tag.attribute("k")] = tag.optional_attribute("v");
  return tagged;
}

std::optional<double> tagged_number(const Element& node, const char* key) {
  const pugi::xml_node tag = node.node.find_child_by_attribute("tag", "k", key);
  return tag.empty() ? std::nullopt : std::optional(Element{tag, node.source}.number("v"));
}

Eigen::Vector2d degrees_of(const Element& node) {
  const Eigen::Vector2d degrees(node.number("lat"), node.number("lon"));
  if (std::abs(degrees.x()) > 90 || std::abs(degrees.y()) > 180)
    throw node.error("lat must be within 90 of 0, and lon within 180");
  return degrees;
}

/// UTM in the origin's zone, less the origin's own coordinates.
Eigen::Vector2d projected(const Eigen::Vector2d& degrees, const Eigen::Vector2d& origin) {
  using GeographicLib::UTMUPS;
  const double meridian = 6.0 * UTMUPS::StandardZone(origin.x(), origin.y(), UTMUPS::UTM) - 183;
  const auto forward = [&](const Eigen::Vector2d& place) {
    Eigen::Vector2d point;
    GeographicLib::TransverseMercator::UTM().Forward(meridian, place.x(), place.y(), point.x(), point.y());
    return point;
  };
  return forward(degrees) - forward(origin);
}

template <class Item>
std::vector<const Item*> members_in(const Tagged& relation, std::string_view role, std::string_view type,
                                    const std::map<std::string, std::size_t>& indices, const std::vector<Item>& items) {
  std::vector<const Item*> found;
  for (const Element& member : relation.element.all("member")) {
    if (member.optional_attribute("role") != role || member.attribute("type") != type) continue;
    const auto index = indices.find(member.attribute("ref"));
    if (index == indices.end())
      throw member.error(fmt::format("there is no {} {}", type, quoted_input(member.attribute("ref"))));
    found.push_back(&items[index->second]);
  }
  return found;
}

}  // namespace

std::string_view Tagged::tag(std::string_view key) const {
  const auto found = tags.find(key);
  return found != tags.end() ? std::string_view(found->second) : std::string_view();
}

std::optional<bool> Tagged::flag(std::string_view key) const {
  const std::string value = lower_case(tag(key));
  if (value.empty()) return std::nullopt;
  if (value == "yes" || value == "true" || value == "1") return true;
  if (value == "no" || value == "false" || value == "0") return false;
  throw element.error(fmt::format("the tag {} must be yes or no, but is {}", quoted_input(key), quoted_input(value)));
}

OsmFile::OsmFile(const std::filesystem::path& file, const std::optional<Eigen::Vector2d>& origin)
    : xml_(file, max_osm_megabytes) {
  constexpr double farthest = 1e6;   // m from the origin
  constexpr double near_zero = 0.1;  // degrees; some data sets put their maps there
  const Element root = xml_.root();
  if (root.node.name() != std::string_view("osm")) throw root.error("a Lanelet2 file starts with <osm>");
  const auto claim = [](auto& all, const Element& element, const auto& value) {
    if (!all.emplace(element.attribute("id"), value).second)
      throw element.error("another one has the id " + quoted_input(element.attribute("id")));
  };
  Eigen::Vector2d zero = origin.value_or(Eigen::Vector2d(0, 0));
  bool has_zero = origin.has_value();
  std::map<std::string, Eigen::Vector3d> nodes;
  for (const Element& node : live(root, "node")) {
    const std::optional<double> x = tagged_number(node, "local_x");
    const std::optional<double> y = tagged_number(node, "local_y");
    Eigen::Vector3d point(x.value_or(0), y.value_or(0), tagged_number(node, "ele").value_or(0));
    if (x.has_value() != y.has_value()) throw node.error("it needs both local_x and local_y, or neither");
    if (!x) {
      const Eigen::Vector2d degrees = degrees_of(node);
      if (!std::exchange(has_zero, true) && degrees.norm() > near_zero) assumed_origin = zero = degrees;
      point.head<2>() = projected(degrees, zero);
      if (!(point.norm() < farthest)) throw node.error("it is over 1,000 km from the origin; see lanelet2.origin");
    }
    claim(nodes, node, point);
  }
  for (const Element& element : live(root, "way")) {
    claim(way_indices_, element, ways.size());
    Way& way = ways.emplace_back(Way{with_tags(element)});
    for (const Element& reference : element.all("nd")) {
      const auto node = nodes.find(reference.attribute("ref"));
      if (node == nodes.end()) throw reference.error("there is no node " + quoted_input(reference.attribute("ref")));
      way.points.push_back(node->second);
    }
  }
  for (const Element& element : live(root, "relation")) {
    claim(relation_indices_, element, relations.size());
    relations.push_back(with_tags(element));
  }
}

std::vector<const Way*> OsmFile::ways_in(const Tagged& relation, std::string_view role) const {
  return members_in(relation, role, "way", way_indices_, ways);
}

std::vector<const Tagged*> OsmFile::relations_in(const Tagged& relation, std::string_view role) const {
  return members_in(relation, role, "relation", relation_indices_, relations);
}

}  // namespace riskway::lanelet2
