#include "sim/formats/opendrive/import.hpp"

#include <fmt/format.h>

#include "planner/map/make_map.hpp"
#include "sim/formats/opendrive/lane_map.hpp"
#include "sim/formats/opendrive/read_network.hpp"

namespace riskway {
namespace {

std::vector<Setting> opendrive_settings(std::string& file) {
  return {{"file", TextField{&file, {}}, "",
           "The `.xodr` file. It gives the lanes and their rules, in place of `[road]`.", required}};
}

opendrive::LaneMap checked_lane_map(const opendrive::Network& network, const std::filesystem::path& file) {
  try {
    opendrive::LaneMap map = opendrive::lane_map_of(network);
    if (map.lanes.empty()) throw std::invalid_argument("it has no lane to drive in");
    return map;
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
}

void check_keys_for_map(const NamedTable& root, const Scenario& /*scenario*/) {
  if (root.has("road")) throw root.error("road", "the OpenDRIVE file gives the road");
  for (const char* key : {"duration", "ego.position", "ego.cruise_speed", "goal.position", "goal.radius"}) {
    if (!root.has(key)) throw root.error(key, "this key is required, as an OpenDRIVE file has only the road");
  }
}

}  // namespace

std::multimap<std::string, std::string> take_map(const opendrive::Network& network, const std::filesystem::path& file,
                                                 bool has_general_priority, Scenario& scenario) {
  opendrive::LaneMap map = checked_lane_map(network, file);
  for (const StopLine& line : map.stop_lines) {
    SignalCycle& signal = scenario.signals.emplace_back();
    if (line.rule == LineRule::signal) signal.phases = {{SignalColour::off, 1}};
  }
  const bool keeps_left =
      2 * std::ranges::count(network.roads, true, &opendrive::Road::keeps_left) > std::ssize(network.roads);
  scenario.task.map = make_map({.lanes = std::move(map.lanes),
                                .stop_lines = std::move(map.stop_lines),
                                .crosswalks = network.crosswalks,
                                .has_rules = true,
                                .has_general_priority = has_general_priority,
                                .side = keeps_left ? TrafficSide::left : TrafficSide::right,
                                .area = std::make_shared<const Area>(std::move(map.pavement), widest_crack)});
  scenario.task.fixed = {network.obstacles, std::nullopt};
  return std::move(map.lights);
}

FinishImport import_opendrive(const NamedTable& table, Scenario& scenario) {
  std::string name;
  table.read(opendrive_settings(name));
  take_map(opendrive::read_network(table.file("file")), table.file("file"), true, scenario);
  const std::vector<StopLine>& lines = scenario.task.map->stop_lines;
  if (const auto lights = std::ranges::count(lines, LineRule::signal, &StopLine::rule); lights > 0) {
    scenario.warnings.push_back(
        fmt::format("OpenDRIVE gives no phases, so its traffic lights ({}) are off until an event sets them", lights));
  }
  return check_keys_for_map;
}

std::vector<Setting> opendrive_keys() {
  static std::string file;
  return opendrive_settings(file);
}

}  // namespace riskway
