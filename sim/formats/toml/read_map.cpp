#include "planner/map/band.hpp"
#include "planner/map/lane_network.hpp"
#include "planner/map/make_map.hpp"
#include "sim/formats/toml/sections.hpp"
#include "sim/formats/toml/simple_polygon.hpp"

namespace riskway {
namespace {

bool has_any(const NamedTable& root, std::initializer_list<const char*> tables) {
  return std::ranges::any_of(tables, [&](const char* key) { return !root.subtables(key).empty(); });
}

bool states_rules(const NamedTable& root) {
  const auto has_rule = [](const NamedTable& lane) {
    return lane.has("speed_limit") || lane.has("priority") || lane.has("level");
  };
  return root.has("ego.lane") || std::ranges::any_of(root.subtables("road"), has_rule) ||
         std::ranges::any_of(root.subtables("lane"), has_rule) || has_any(root, {"stop_line", "crosswalk", "flow"}) ||
         root.has("traffic.side") || root.has("traffic.vehicles") || root.has("traffic.general_priority");
}

/// The imported area or the road's band, and the lanes and the pavement that the file adds.
std::shared_ptr<const Area> drivable_area(const NamedTable& root, const MapParts& map,
                                          const std::optional<Route>& road) {
  std::vector<Polygon> pieces;
  if (map.area) pieces = map.area->polygons();
  if (road) append_band(with_overhang(Polyline(road->centerline)), road->left, road->right, pieces);
  for (const Lane& lane : std::span(map.lanes).last(root.subtables("lane").size())) append_lane(lane, pieces);
  for (const NamedTable& table : root.subtables("pavement")) {
    PavementEntry pavement;
    table.read(settings_of(pavement));
    if (const std::string_view why = why_not_simple(pavement.corners); !why.empty()) throw table.error("corners", why);
    pieces.push_back(std::move(pavement.corners));
  }
  return pieces.empty() ? nullptr : std::make_shared<const Area>(std::move(pieces), widest_crack);
}

void check_crosswalks(const NamedTable& root, const Map& map) {
  const std::vector<NamedTable> tables = root.subtables("crosswalk");
  for (std::size_t k = 0; k < tables.size(); ++k) {
    const auto index = static_cast<int>(map.crosswalks.size() - tables.size() + k);
    const auto crosses = [&](const RuleMarks& marks) {
      return std::ranges::count(marks.crosswalks, index, &RuleMark::index) > 0;
    };
    if (std::ranges::none_of(map.marks, crosses)) throw tables[k].error("corners", "it lies on no lane of its level");
  }
}

}  // namespace

void read_map(const NamedTable& root, Scenario& scenario) {
  Task& task = scenario.task;
  const bool adds_pavement = has_any(root, {"road", "lane", "pavement"});
  if (!adds_pavement && !states_rules(root)) return;
  MapParts map = static_cast<const MapParts&>(*task.map);
  root.read(settings_of(map), NamedTable::Others::ignored);
  const std::optional<Route> road = read_lanes(root, map.lanes);
  read_rules(root, map, scenario);
  map.has_rules = map.has_rules || (!map.lanes.empty() && states_rules(root));
  if (map.area || root.has("ego.lane")) {
    if (adds_pavement) map.area = drivable_area(root, map, road);
  } else if (has_any(root, {"pavement"})) {
    throw root.error("pavement", "this is for an ego that finds its own route; name its lane with ego.lane");
  }
  try {
    task.map = make_map(std::move(map));
  } catch (const std::invalid_argument& error) {
    throw root.error("lane", error.what());
  }
  check_crosswalks(root, *task.map);
  if (road) task.route = road;
  if (task.route && task.route->map) task.route->map = task.map;
}

}  // namespace riskway
