// Loads each road and plays each scenario below the folder that RISKWAY_OPENSCENARIO names, or else the samples.

#include <benchmark/benchmark.h>

#include <cstdlib>
#include <set>

#include "bench/seconds.hpp"
#include "sim/formats/opendrive/import.hpp"
#include "sim/formats/opendrive/read_network.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/loop/closed_loop.hpp"

namespace riskway {
namespace {

std::set<std::filesystem::path> corpus_files(const std::string& extension) {
  const char* named = std::getenv("RISKWAY_OPENSCENARIO");
  std::set<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(
           named != nullptr ? named : RISKWAY_SOURCE_DIR "/tests/samples/inputs")) {
    if (entry.path().extension() == extension) files.insert(entry.path());
  }
  return files;
}

/// From the file to lanes, rules and the drivable area.
void opendrive_load(benchmark::State& state) {
  double slowest = 0;
  for ([[maybe_unused]] auto iteration : state) {
    for (const std::filesystem::path& file : corpus_files(".xodr")) {
      Scenario scenario;
      const double seconds = seconds_of([&] { take_map(opendrive::read_network(file), file, true, scenario); });
      if (seconds > slowest) state.SetLabel(file.filename().string());
      slowest = std::max(slowest, seconds);
      ++state.counters["roads"].value;
    }
  }
  state.counters["slowest_s"] = slowest;
}

/// For up to 60 s each. Catalogs, files of many cases and those that are refused do not count.
void scripted_run(benchmark::State& state) {
  const std::array<std::string, 2> overrides{"openscenario.scripted=true", "duration=60"};
  std::vector<double> factors;
  for ([[maybe_unused]] auto iteration : state) {
    for (const std::filesystem::path& file : corpus_files(".xosc")) {
      try {
        const double factor = run_closed_loop(read_scenario(file, overrides)).real_time_factor();
        if (factors.empty() || factor < std::ranges::min(factors)) state.SetLabel(file.filename().string());
        factors.push_back(factor);
      } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
      }
    }
  }
  state.counters["scenarios"] = static_cast<double>(factors.size());
  state.counters["least_x_real_time"] = percentile(factors, 0);
  state.counters["median_x_real_time"] = percentile(factors, 0.5);
}

BENCHMARK(opendrive_load)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(scripted_run)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace riskway
