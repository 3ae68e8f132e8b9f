#include "sim/formats/opendrive/import.hpp"

#include <fmt/format.h>

#include "sim/formats/opendrive/lane_map.hpp"
#include "sim/formats/opendrive/read_network.hpp"

namespace riskway {
namespace {

std::vector<Setting> opendrive_settings(std::string& file) {
  return {{"file", TextField{&file, {}}, "",
           "The `.xodr` file. It gives the lanes and their rules, in place of `[road]`.", required}};
}

}  // namespace

void take_map(const opendrive::Network& network, const std::filesystem::path& file, bool has_general_priority,
              Scenario& scenario) {
  RoadMap map;
  try {
    map = opendrive::road_map_of(network);
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
  map.parts.has_general_priority = has_general_priority;
  take_road_map(std::move(map), file, scenario);
}

FinishImport import_opendrive(const NamedTable& table, Scenario& scenario) {
  std::string name;
  table.read(opendrive_settings(name));
  take_map(opendrive::read_network(table.file("file")), table.file("file"), true, scenario);
  return check_keys_for_map;
}

std::vector<Setting> opendrive_keys() {
  static std::string file;
  return opendrive_settings(file);
}

}  // namespace riskway
