#include "sim/formats/lanelet2/import.hpp"

#include <fmt/format.h>

#include "sim/formats/lanelet2/lanelets.hpp"

namespace riskway {
namespace {

struct Lanelet2Entry {
  std::string file;
  std::vector<double> origin;

  std::vector<Setting> settings() {
    return {{"file", TextField{&file, {}}, "",
             "The `.osm` file. It gives the lanes and their rules, in place of `[road]`.", required},
            {"origin", &origin, "°", "The latitude and the longitude of the point [0, 0].",
             "[0, 0] for a map near there, or else its first node"}};
  }
};

constexpr std::array<std::string_view, 7> solid_types{"wall",     "fence",     "guard_rail", "jersey_barrier",
                                                      "obstacle", "lift_gate", "gate"};

/// A wrong value is refused where the key is read.
std::optional<TrafficSide> stated_side(const toml::table& document) {
  const std::optional<std::string> side = document.at_path("traffic.side").value<std::string>();
  return side ? std::optional(*side == "left" ? TrafficSide::left : TrafficSide::right) : std::nullopt;
}

}  // namespace

FinishImport import_lanelet2(const NamedTable& table, Scenario& scenario) {
  Lanelet2Entry entry;
  table.read(entry.settings());
  std::optional<Eigen::Vector2d> origin;
  if (table.has("origin")) {
    if (entry.origin.size() != 2 || std::abs(entry.origin[0]) > 90 || std::abs(entry.origin[1]) > 180)
      throw table.error("origin", "must be [latitude, longitude], within 90 and 180 of 0");
    origin = {entry.origin[0], entry.origin[1]};
  }
  const lanelet2::OsmFile file(table.file("file"), origin);
  RoadMap map;
  if (file.assumed_origin) {
    map.warnings.push_back(fmt::format("positions count from its first node, as with lanelet2.origin = [{}, {}]",
                                       file.assumed_origin->x(), file.assumed_origin->y()));
  }
  lanelet2::add_regulations(file, lanelet2::add_lanelets(file, stated_side(*table.parent), map), map);
  std::set<std::string> solids;
  for (const lanelet2::Way& way : file.ways) {
    if (std::ranges::count(solid_types, way.tag("type")) > 0) solids.emplace(way.tag("type"));
  }
  warn_of_left_out("ways of these types are no obstacles", solids, map.warnings);
  take_road_map(std::move(map), table.file("file"), scenario);
  return check_keys_for_map;
}

std::vector<Setting> lanelet2_keys() {
  static Lanelet2Entry defaults;
  return defaults.settings();
}

}  // namespace riskway
