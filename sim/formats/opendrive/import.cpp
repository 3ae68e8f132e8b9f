#include "sim/formats/opendrive/import.hpp"

#include <fmt/format.h>

#include "planner/rules/make_rules.hpp"
#include "sim/formats/opendrive/lane_map.hpp"

namespace riskway {
namespace {

std::vector<Setting> opendrive_settings(std::string& file) {
  return {{"file", TextField{&file, {}}, "",
           "The `.xodr` file. It gives the lanes and their rules, in place of `[road]`.", required}};
}

opendrive::LaneMap read_lane_map(const std::filesystem::path& file, std::vector<std::string>& warnings) {
  const opendrive::Network network = opendrive::read_network(file);
  if (network.has_objects) warnings.emplace_back("the objects in the OpenDRIVE file are left out");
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

FinishImport import_opendrive(const NamedTable& table, Scenario& scenario) {
  constexpr double widest_crack = 0.1;  // m
  std::string name;
  table.read(opendrive_settings(name));
  opendrive::LaneMap map = read_lane_map(table.file("file"), scenario.warnings);
  for (const StopLine& line : map.stop_lines) {
    SignalCycle& signal = scenario.signals.emplace_back();
    if (line.rule == LineRule::signal) signal.phases = {{SignalColour::off, 1}};
  }
  if (const auto lights = std::ranges::count(map.stop_lines, LineRule::signal, &StopLine::rule); lights > 0) {
    scenario.warnings.push_back(
        fmt::format("OpenDRIVE gives no phases, so its traffic lights ({}) are off until an event sets them", lights));
  }
  scenario.lanes = map.lanes;
  scenario.task.rules = make_rules(map.lanes, std::move(map.stop_lines), {}, true);
  Road& road = scenario.task.road.emplace();
  road.area = std::make_shared<const Area>(std::move(map.pavement), widest_crack);
  road.lanes = std::make_shared<const Lanes>(std::move(map.lanes));
  return check_keys_for_map;
}

std::vector<Setting> opendrive_keys() {
  static std::string file;
  return opendrive_settings(file);
}

}  // namespace riskway
