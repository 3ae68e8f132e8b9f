// Feeds libFuzzer's inputs to the reader that RISKWAY_READER names. A refusal is fine; anything else is a finding.

#include <cstdint>
#include <functional>
#include <map>

#include "sim/analysis/path_risk.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/regression/baseline.hpp"
#include "sim/formats/floor_plan/ros_map.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/formats/recording/recording.hpp"
#include "sim/formats/variation_file.hpp"
#include "sim/log/json.hpp"
#include "sim/log/run_log.hpp"
#include "sim/loop/stages.hpp"
#include "sim/occupancy/map_file.hpp"
#include "sim/occupancy/occupancy.hpp"
#include "tests/support/files.hpp"

namespace riskway {
namespace {

using Path = std::filesystem::path;

void read_in_every_format(const std::filesystem::path& file) {
  for (const std::string_view format : recording_formats) {
    try {
      read_recording(std::span(&file, 1), {.file = {}, .format = std::string(format), .scale = 1});
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the next may fit
    }
  }
}

void read_as_run_does(const Path& file) {
  const Scenario scenario = read_scenario(file);
  scenario_json(scenario);
  const World world(world_setup(scenario));
}

/// A storyboard's faults may show only as it plays.
void play_for_a_while(const Path& file) {
  std::vector<std::string> overrides{"duration=2"};
  if (const auto variation = VariationFile::of(ScenarioText::flattened(file, {})))
    overrides.push_back(VariationFile::choice_of(variation->cases() - 1));
  World(world_setup(read_scenario(file, overrides))).advance({}, 2);
}

void read_as_import_does(const Path& file) {
  parse_scenario(R"(format = 1
duration = 10
opendrive.file = 's.xodr'
ego = { position = [10, -1.75], cruise_speed = 10 }
goal = { position = [111.75, 70], radius = 2 })",
                 file.parent_path() / "s.toml", {});
}

void read_as_check_does(const Path& file) { read_map_alone(file); }

void feed(const std::string& bytes) {
  // The file to write, among copies of the samples, and how to read it.
  static const std::map<std::string, std::pair<std::string, std::function<void(const Path&)>>> readers{
      {"scenario", {"s.toml", read_as_run_does}},
      {"commonroad", {"s.xml", read_as_run_does}},
      {"opendrive", {"s.xodr", read_as_import_does}},
      {"lanelet2", {"s.osm", read_as_check_does}},
      {"openscenario", {"s.xosc", play_for_a_while}},
      {"map", {"floor.yaml", read_ros_map}},
      {"image", {"floor.pgm", [](const Path& file) { read_ros_map(file.parent_path() / "floor.yaml"); }}},
      {"pmf", {"pmf.csv", [](const Path& file) { read_occupancy(file); }}},
      {"npy", {"pmf.npy", [](const Path& file) { read_occupancy(file); }}},
      {"trajectory", {"path.csv", read_path}},
      {"recording", {"people.txt", read_in_every_format}},
      {"maps", {"maps.json", read_map_file}},
      {"baseline", {"baseline.json", [](const Path& file) { const Baseline baseline(file, false); }}},
      {"log", {"run/run.jsonl", [](const Path& file) { const RunLog log(file.parent_path()); }}},
      {"tracks", {"run/tracks.csv", [](const Path& file) { const RunLog log(file.parent_path()); }}},
      {"campaign",
       {"campaign/campaign.json",
        [](const Path& file) { read_chunk(file.parent_path(), read_campaign(file.parent_path()), 0); }}},
  };
  static test::TemporaryFolder folder;
  static const auto& reader = []() -> const auto& {
    copy(test::project_file("tests/samples/format-1"), folder / "", std::filesystem::copy_options::recursive);
    for (const std::string file : {"floor.yaml", "floor.pgm", "corner.xodr", "walker.xosc", "catalogs"}) {
      copy(test::project_file("tests/samples/inputs/" + file), folder / file);
    }
    const char* name = std::getenv("RISKWAY_READER");
    return readers.at(name != nullptr ? name : "scenario");
  }();
  try {
    reader.second(folder.write(reader.first, bytes));
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
  }
}

}  // namespace
}  // namespace riskway

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  riskway::feed({data, data + size});
  return 0;
}
