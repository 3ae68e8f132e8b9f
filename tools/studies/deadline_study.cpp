// Runs each scenario without a deadline and with one, and measures the processor time of the driver's steps:
//   riskway_deadline_study SECONDS SCENARIO...

#include <fmt/format.h>

#include <ctime>
#include <span>
#include <string>
#include <vector>

#include "sim/base/statistics.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/loop/simulation.hpp"

namespace riskway {
namespace {

void print_row(std::span<char* const> files, double deadline) {
  std::vector<double> steps;  // ms, of all threads
  int arrivals = 0;
  int late = 0;
  double trips = 0;
  for (const char* file : files) {
    Simulation simulation(read_scenario(file, std::vector{fmt::format("planner.deadline={}", deadline)}));
    while (!simulation.outcome()) {
      const std::clock_t began = std::clock();
      const auto on_cycle = [&](const CycleRecord& record) {
        steps.push_back(1000.0 * static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC);
        late += record.audit ? 0 : 1;
      };
      simulation.step({.on_cycle = on_cycle, .whole_maps = false});
    }
    arrivals += simulation.outcome() == Outcome::goal ? 1 : 0;
    trips += simulation.observation().time;
  }
  fmt::print("| {} | {} of {} | {:.1f} s | {} of {} | {:.1f} ms | {:.1f} ms |\n",
             deadline > 0 ? fmt::format("{:g} ms", 1000 * deadline) : "none", arrivals, files.size(),
             trips / static_cast<double>(files.size()), late, steps.size(), percentile(steps, 0.999),
             percentile(steps, 1));
}

}  // namespace
}  // namespace riskway

int main(int count, char** words) try {
  if (count < 3) throw std::invalid_argument("give a deadline in seconds, and scenarios");
  const std::span arguments(words, count);
  fmt::print(
      "| Deadline | Arrivals | Mean time | Late cycles | 99.9 % of steps | Longest |\n|---|---|---|---|---|---|\n");
  for (const double deadline : {0.0, std::stod(arguments[1])}) riskway::print_row(arguments.subspan(2), deadline);
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 2;
}
