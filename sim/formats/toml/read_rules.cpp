#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "sim/formats/toml/sections.hpp"
#include "sim/formats/toml/simple_polygon.hpp"

namespace riskway {
namespace {

StopLine place_line(const NamedTable& table, const StopLineEntry& entry, const Lanes& lanes) {
  constexpr double turning_reach = 50;  // m
  const int index = lane_named(table, "lane", lanes);
  const Lane& lane = lanes[index];
  const double station = std::clamp(lane.centerline.locate(entry.position).station, 0.0, lane.centerline.length());
  const Eigen::Vector2d nearest = lane.centerline.point_at(station);
  if (const double distance = (nearest - entry.position).norm(); distance > lane.width / 2 + 1e-6) {
    throw table.error("position",
                      fmt::format("this is off the lane {}, {:.1f} m from its centerline; the nearest point "
                                  "of that is [{:.2f}, {:.2f}]",
                                  quoted_input(lane.id), distance, nearest.x(), nearest.y()));
  }
  StopLine line{entry.id, index, station, entry.rule, {}, entry.reach};
  if (entry.toward.empty()) return line;
  line.toward = lanes_named(table, "toward", entry.toward, lanes);
  // A branch may leave a little before the line.
  const double from = std::max(0.0, station - turning_reach / 2);
  const auto leads_there = [&](const LanePath& path) {
    return std::ranges::find_first_of(path, line.toward, {}, &LaneStretch::lane) != path.end();
  };
  if (std::ranges::none_of(paths_from(lanes, index, from, 0, station - from + turning_reach, 100), leads_there)) {
    throw table.error("toward", fmt::format("the lane {} does not lead into this one within {:g} m of the line",
                                            quoted_input(lane.id), turning_reach));
  }
  return line;
}

SignalCycle read_cycle(const NamedTable& table, const StopLineEntry& entry) {
  SignalCycle cycle{{}, entry.offset};
  if (const toml::node* phases = table.table.get("phases");
      phases != nullptr && !phases->is_array_of_tables() && !(phases->is_array() && phases->as_array()->empty())) {
    throw table.error("phases", R"(must be a list such as [{ colour = "red", duration = 20 }, ...])");
  }
  for (const NamedTable& phase : table.subtables("phases")) phase.read(settings_of(cycle.phases.emplace_back()));
  if (entry.rule == LineRule::signal && cycle.phases.empty()) {
    throw table.error("phases", R"(a signal needs phases, such as [{ colour = "red", duration = 20 }, )"
                                R"({ colour = "green", duration = 20 }, { colour = "yellow", duration = 3 }])");
  }
  for (const char* key : {"phases", "offset"}) {
    if (entry.rule != LineRule::signal && table.has(key))
      throw table.error(key, R"(only a signal has this; remove it, or set rule = "signal")");
  }
  return cycle;
}

/// For a table that has only the id of an imported signal's line or light, and its phases.
void replace_cycle(const NamedTable& table, std::span<const StopLine> imported, Scenario& scenario) {
  StopLineEntry entry;
  std::vector<Setting> settings = settings_of(entry);
  std::erase_if(settings, [](const Setting& setting) { return setting.key != "id" && setting.key != "offset"; });
  table.read(settings, std::array<std::string, 1>{"stop_line.phases"});
  std::vector<std::string> ids;
  std::set<std::string> named{entry.id};
  for (const auto& [light, line] : scenario.lights) {
    ids.push_back(light);
    if (light == entry.id && std::ranges::count(imported, entry.id, &StopLine::id) == 0) named.insert(line);
  }
  for (std::size_t k = 0; k < imported.size(); ++k) {
    if (imported[k].rule != LineRule::signal) continue;
    ids.push_back(imported[k].id);
    if (named.contains(imported[k].id)) scenario.signals[k] = read_cycle(table, entry);
  }
  table.check_reference("id", "signal", ids);
}

}  // namespace

void read_rules(const NamedTable& root, MapParts& map, Scenario& scenario) {
  const std::size_t imported = map.stop_lines.size();
  std::vector<StopLine>& lines = map.stop_lines;
  std::vector<Crosswalk>& crosswalks = map.crosswalks;
  IdOrigins origins;
  for (const StopLine& line : lines) origins[line.id] = "the imported file";
  for (const NamedTable& table : root.subtables("stop_line")) {
    if (imported > 0 && !table.has("lane") && !table.has("position") && !table.has("rule")) {
      replace_cycle(table, std::span(lines).first(imported), scenario);
      continue;
    }
    StopLineEntry line;
    table.read(settings_of(line), std::array<std::string, 1>{"stop_line.phases"});
    table.claim_id(line.id, origins);
    lines.push_back(place_line(table, line, map.lanes));
    scenario.signals.push_back(read_cycle(table, line));
  }
  origins.clear();
  for (const NamedTable& table : root.subtables("crosswalk")) {
    table.read(settings_of(crosswalks.emplace_back()));
    table.claim_id(crosswalks.back().id, origins);
    if (const std::string_view why = why_not_simple(crosswalks.back().corners); !why.empty())
      throw table.error("corners", why);
  }
}

}  // namespace riskway
