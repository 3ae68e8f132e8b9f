#include "sim/formats/opendrive/read_network.hpp"

#include <fmt/format.h>

#include <cmath>

#include "sim/formats/opendrive/read_objects.hpp"
#include "sim/formats/opendrive/read_signals.hpp"
#include "sim/formats/road_map/road_map.hpp"

namespace riskway::opendrive {
namespace {

constexpr int max_megabytes = 200;
constexpr int most_lanes_a_side = 50;
constexpr double most_lane_kilometres = 2000;
constexpr double shortest_road = 0.01;  // m; a shorter one is drawn out to this, so that its lanes have a direction
constexpr double no_limit = std::numeric_limits<double>::infinity();

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

int lane_id(const Element& element, const char* name) {
  const double id = element.number(name);
  if (id == std::floor(id) && std::abs(id) <= most_lanes_a_side) return static_cast<int>(id);
  throw element.error(fmt::format("{} must be a whole number within {} of 0", name, most_lanes_a_side));
}

Cubic cubic_of(const Element& element, const std::string& suffix = "") {
  constexpr double steepest = 1e30;  // over a very short record, an ordinary change has huge coefficients
  const auto coefficient = [&](const char* name) {
    return element.number((name + suffix).c_str(), suffix.empty() && *name != 'a' ? steepest : max_coordinate);
  };
  return {{coefficient("a"), coefficient("b"), coefficient("c"), coefficient("d")}};
}

PlanCurve curve_of(const Element& geometry, double length) {
  if (geometry.has("line")) return PlanCurve::clothoid(length, 0, 0);
  if (geometry.has("arc")) {
    const double curvature = geometry["arc"].number("curvature");
    return PlanCurve::clothoid(length, curvature, curvature);
  }
  if (geometry.has("spiral"))
    return PlanCurve::clothoid(length, geometry["spiral"].number("curvStart"), geometry["spiral"].number("curvEnd"));
  if (geometry.has("poly3")) return PlanCurve::graph(length, cubic_of(geometry["poly3"]));
  if (!geometry.has("paramPoly3")) throw geometry.error("it needs a line, an arc, a spiral, a poly3 or a paramPoly3");
  const Element curve = geometry["paramPoly3"];
  const std::string_view range = curve.optional_attribute("pRange");
  if (!is_one_of(range, {"", "normalized", "arcLength"})) throw curve.error("pRange must be normalized or arcLength");
  return PlanCurve::parametric(length, cubic_of(curve, "U"), cubic_of(curve, "V"), range == "arcLength" ? length : 1);
}

LaneUse use_of(std::string_view type) {
  if (is_one_of(type, {"driving", "entry", "exit", "onRamp", "offRamp", "connectingRamp", "slipLane", "mwyEntry",
                       "mwyExit", "bus", "taxi", "HOV"}))
    return LaneUse::driving;
  return is_one_of(type, {"shoulder", "stop", "parking", "biking", "bidirectional"}) ? LaneUse::paved : LaneUse::none;
}

/// The <roadMark>s of a lane, which lie on its outer border. Of a double line, the solid one counts.
AlongRoad<Marking> markings_of(const Element& lane, double section) {
  AlongRoad<Marking> markings;
  for (const Element& mark : lane.all("roadMark")) {
    const std::string_view type = mark.optional_attribute("type");
    Marking& marking = markings[section + (mark.optional_attribute("sOffset").empty() ? 0 : mark.number("sOffset"))];
    marking = type.starts_with("broken") || type == "botts dots" ? Marking::dashed : Marking::none;
    if (type.find("solid") != std::string_view::npos) marking = Marking::solid;
  }
  return markings;
}

SectionLane read_lane(const Element& element, double section) {
  SectionLane lane;
  lane.use = use_of(element.attribute("type"));
  lane.outer_markings = markings_of(element, section);
  lane.is_border = !element.has("width");
  for (const Element& width : element.all(lane.is_border ? "border" : "width"))
    lane.widths[section + width.number("sOffset")] = cubic_of(width);
  if (lane.widths.empty() && lane.use == LaneUse::driving) throw element.error("it needs a <width> or a <border>");
  if (lane.widths.empty()) std::tie(lane.is_border, lane.widths[section]) = std::pair(false, Cubic());
  lane.is_reversed = element.optional_attribute("direction") == "reversed";
  for (const Element& speed : element.all("speed"))
    lane.speed_limits[section + speed.number("sOffset")] = speed_in(speed, "max", 1);
  for (const Element& link : element.all("link", "predecessor")) lane.predecessors.push_back(lane_id(link, "id"));
  for (const Element& link : element.all("link", "successor")) lane.successors.push_back(lane_id(link, "id"));
  return lane;
}

Section read_section(const Element& element) {
  if (element.optional_attribute("singleSide") == "true") throw element.error("singleSide is not supported");
  Section section;
  for (const auto& [name, side] : {std::pair("left", 1), {"right", -1}}) {
    const std::vector<Element> lanes = element.all(name, "lane");
    for (const Element& lane : lanes) {
      const int id = lane_id(lane, "id");
      if (id * side < 1 || id * side > std::ssize(lanes) || section.contains(id))
        throw lane.error(fmt::format("the ids in <{}> must count from {} outward, each once", name, side));
      section[id] = read_lane(lane, element.number("s"));
    }
  }
  for (auto& [id, lane] : section) {
    if (std::abs(id) > 1) lane.inner_markings = section.at(id > 0 ? id - 1 : id + 1).outer_markings;
  }
  for (const Element& centre : element.all("center", "lane")) {
    for (const int id : {-1, 1}) {
      if (section.contains(id)) section.at(id).inner_markings = markings_of(centre, element.number("s"));
    }
  }
  return section;
}

/// `frame` is the file's own, as its header places it.
Road read_road(const Element& element, const Pose& frame) {
  Road road;
  road.id = element.attribute("id");
  road.length = element.number("length");
  if (road.length <= 0) throw element.error("the length must be above 0");
  const bool is_tiny = road.length < shortest_road;
  road.length = std::max(road.length, shortest_road);
  road.is_in_junction = !is_one_of(element.optional_attribute("junction"), {"", "-1"});
  road.keeps_left = element.optional_attribute("rule") == "LHT";
  for (const Element& geometry : element["planView"].all("geometry")) {
    const double length = geometry.number("length");
    if (length < 1e-9 && !is_tiny) continue;
    const Pose start{frame.to_world({geometry.number("x"), geometry.number("y")}),
                     frame.heading + geometry.number("hdg")};
    road.plan_view.insert_or_assign(
        geometry.number("s"),
        Geometry{start, is_tiny ? PlanCurve::clothoid(road.length, 0, 0) : curve_of(geometry, length)});
  }
  if (road.plan_view.empty()) throw element["planView"].error("it needs a <geometry> with a length");
  for (const Element& elevation : element.all("elevationProfile", "elevation"))
    road.elevations[elevation.number("s")] = cubic_of(elevation);
  for (const Element& offset : element["lanes"].all("laneOffset"))
    road.lane_offsets[offset.number("s")] = cubic_of(offset);
  for (const Element& section : element["lanes"].all("laneSection")) {
    const double s = section.number("s");
    if (s < 0 || s > road.length) throw section.error("s must be from 0 to the road's length");
    road.sections[s] = read_section(section);
  }
  if (road.sections.empty()) throw element["lanes"].error("<laneSection> is missing");
  for (const Element& type : element.all("type"))
    road.speed_limits[type.number("s")] = type.has("speed") ? speed_in(type["speed"], "max", 1) : no_limit;
  return road;
}

/// A map that was cut out of a larger one still names the roads beyond its edge.
struct RoadIndices {
  std::map<std::string, int> known;
  std::set<std::string> missing;

  std::optional<int> named(const Element& element, const char* name) {
    const auto found = known.find(element.attribute(name));
    if (found != known.end()) return found->second;
    missing.insert(element.attribute(name));
    return std::nullopt;
  }
};

bool meets_start(const Element& link) {
  const std::string point = link.attribute("contactPoint");
  if (!is_one_of(point, {"start", "end"})) throw link.error("contactPoint must be start or end");
  return point == "start";
}

void read_road_link(const Element& link, int index, bool is_at_start, RoadIndices& indices, Network& network) {
  if (link.attribute("elementType") != "road") return;
  const AlongRoad<Section>& sections = network.roads[index].sections;
  const std::optional<int> other = indices.named(link, "elementId");
  if (!other) return;
  for (const auto& [id, lane] : (is_at_start ? *sections.begin() : *sections.rbegin()).second) {
    for (const int next : is_at_start ? lane.predecessors : lane.successors)
      network.joints.push_back({{index, id, is_at_start}, {*other, next, meets_start(link)}});
  }
}

void read_road_links(const Element& element, int index, RoadIndices& indices, Network& network) {
  for (const Element& link : element.all("link", "predecessor")) read_road_link(link, index, true, indices, network);
  for (const Element& link : element.all("link", "successor")) read_road_link(link, index, false, indices, network);
}

void read_connection(const Element& connection, RoadIndices& indices, Network& network) {
  const bool is_direct = !connection.optional_attribute("linkedRoad").empty();
  const std::optional<int> incoming = indices.named(connection, "incomingRoad");
  const std::optional<int> onward = indices.named(connection, is_direct ? "linkedRoad" : "connectingRoad");
  if (!incoming || !onward) return;
  const Road& from = network.roads[*incoming];
  const Road& to = network.roads[*onward];
  // The file does not say which end comes in, and both may be at this junction.
  const Eigen::Vector2d joint = to.pose_at(meets_start(connection) ? 0 : to.length).position;
  const bool is_at_start =
      (from.pose_at(0).position - joint).norm() < (from.pose_at(from.length).position - joint).norm();
  for (const Element& link : connection.all("laneLink")) {
    network.joints.push_back(
        {{*incoming, lane_id(link, "from"), is_at_start}, {*onward, lane_id(link, "to"), meets_start(connection)}});
  }
}

void read_junction(const Element& junction, RoadIndices& indices, Network& network) {
  if (junction.optional_attribute("type") == "virtual") throw junction.error("virtual junctions are not supported");
  for (const Element& connection : junction.all("connection")) read_connection(connection, indices, network);
  for (const Element& priority : junction.all("priority")) {
    const std::optional<int> high = indices.named(priority, "high");
    const std::optional<int> low = indices.named(priority, "low");
    if (high && low) network.precedences.emplace_back(*high, *low);
  }
}

Pose frame_of(const Element& root) {
  for (const Element& offset : root.all("header", "offset"))
    return {{offset.number("x"), offset.number("y")}, offset.number("hdg")};
  return {};
}

void warn_of_unread_lane_rules(std::span<const Element> roads, Network& network) {
  const auto warn = [&](std::string_view what, bool (*is_it)(pugi::xml_node)) {
    std::set<std::string> ids;
    for (const Element& road : roads) {
      if (!road["lanes"].node.find_node(is_it).empty()) ids.insert(road.attribute("id"));
    }
    warn_of_left_out(what, ids, network.warnings);
  };
  warn("no lane is driven both ways, though these roads have such lanes", [](pugi::xml_node node) {
    return node.name() == std::string_view("lane") && (is_one_of(node.attribute("type").value(), {"bidirectional"}) ||
                                                       is_one_of(node.attribute("direction").value(), {"both"}));
  });
  warn("every vehicle may use every lane, though these roads have an <access> or a <rule>",
       [](pugi::xml_node node) { return is_one_of(node.name(), {"access", "rule"}); });
}

double lane_length_of(const Road& road) {
  std::size_t most = 1;
  for (const auto& [s, section] : road.sections) most = std::max(most, section.size());
  return road.length * static_cast<double>(most);
}

}  // namespace

Network read_network(const std::filesystem::path& file) {
  const XmlFile xml(file, max_megabytes);
  const Element root = xml.root();
  if (root.node.name() != std::string_view("OpenDRIVE")) throw root.error("an OpenDRIVE file starts with <OpenDRIVE>");
  Network network;
  RoadIndices indices;
  double lane_length = 0;
  const std::vector<Element> roads = root.all("road");
  SignalReader signals(roads);
  std::set<std::string> flat_objects;
  const Pose frame = frame_of(root);
  for (const Element& element : roads) {
    Road& road = network.roads.emplace_back(read_road(element, frame));
    signals.read(element, road);
    if (!indices.known.emplace(road.id, static_cast<int>(indices.known.size())).second)
      throw element.error("another road has the id " + quoted_input(road.id));
    lane_length += lane_length_of(road);
    if (lane_length > 1000 * most_lane_kilometres)
      throw element.error(fmt::format("the file's lanes are longer than the limit of {} km", most_lane_kilometres));
    read_objects(element, road, network, flat_objects);
  }
  for (int k = 0; k < std::ssize(roads); ++k) read_road_links(roads[k], k, indices, network);
  for (const Element& junction : root.all("junction")) read_junction(junction, indices, network);
  signals.finish(root, network);
  warn_of_left_out("links to roads that it does not have are dead ends", indices.missing, network.warnings);
  warn_of_left_out("these objects have no known type and no height, so they are neither obstacles nor signs",
                   flat_objects, network.warnings);
  warn_of_unread_lane_rules(roads, network);
  return network;
}

}  // namespace riskway::opendrive
