// Holds a junction's traffic, and the ego in it, to their promises over many seeds:
//     build/riskway_junction_study traffic|ego SCENARIO FIRST_SEED SEEDS [KEY=VALUE]...
// `traffic` runs the flows alone for the scenario's duration with the ego out of the way, and then until the last
// vehicle has left. One that never does is in a deadlock. With `traffic.vehicles`, which never all leave, one that
// stands for three minutes is. `ego` runs the closed loop.

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <iostream>
#include <span>

#include "sim/loop/closed_loop.hpp"
#include "sim/loop/stages.hpp"
#include "sim/metrics/score.hpp"
#include "tools/studies/traffic_watch.hpp"

namespace riskway {
namespace {

struct Trial {
  TrafficWatch traffic;
  std::string problem;
  Summary summary;
};

Trial run_traffic(Scenario scenario) {
  constexpr double longest_clearing = 600;  // s
  constexpr double longest_queue = 180;
  const double duration = scenario.duration;
  for (Flow& flow : scenario.flows) flow.end = std::min(flow.end, duration);
  const bool is_kept = scenario.traffic.vehicles > 0;
  if (!is_kept) scenario.duration += longest_clearing;
  scenario.actors.clear();
  scenario.events.clear();
  scenario.task.route.reset();
  scenario.ego = {{{1e5, 1e5}, 0}};
  World world(world_setup(scenario));
  Trial trial;
  for (int step = 1; !world.outcome(); ++step) {
    const Observation state = world.snapshot();
    if (state.time > duration && state.actors.empty()) return trial;
    trial.traffic.see(state, *scenario.task.map);
    world.advance({}, step * 0.1);
  }
  if (!is_kept) trial.problem = fmt::format("{} vehicles never leave; ", world.snapshot().actors.size());
  if (is_kept && trial.traffic.longest_wait > longest_queue)
    trial.problem = fmt::format("one stands for {:.0f} s; ", trial.traffic.longest_wait);
  return trial;
}

Trial run_ego(const Scenario& scenario) {
  Trial trial;
  RunOptions options;
  options.on_state = [&](const Observation& state) { trial.traffic.see(state, *scenario.task.map); };
  trial.summary = run_closed_loop(scenario, options);
  for (const std::string& unmet : trial.summary.unmet) trial.problem += unmet + "; ";
  return trial;
}

template <class Value>
void print_spread(std::string_view name, std::span<const Trial> trials, const Value& value) {
  std::vector<double> values;
  for (const Trial& trial : trials) values.push_back(static_cast<double>(value(trial)));
  fmt::print("{:<28}least {:7.2f}   median {:7.2f}   most {:7.2f}\n", name, percentile(values, 0),
             percentile(values, 0.5), percentile(values, 1));
}

int study(std::span<const std::string> words) {
  if (words.size() < 4 || (words[0] != "traffic" && words[0] != "ego")) {
    std::cerr << "usage: riskway_junction_study traffic|ego SCENARIO FIRST_SEED SEEDS [KEY=VALUE]...\n";
    return 2;
  }
  const bool has_ego = words[0] == "ego";
  const int first = std::stoi(words[2]);
  std::vector<Scenario> scenarios;
  for (int k = 0; k < std::stoi(words[3]); ++k) {
    std::vector<std::string> settings(words.begin() + 4, words.end());
    settings.push_back(fmt::format("seed={}", first + k));
    scenarios.push_back(read_scenario(words[1], settings, ParameterChoice::drawn));
  }
  std::vector<Trial> trials(scenarios.size());
  tbb::parallel_for(std::size_t{0}, trials.size(),
                    [&](std::size_t k) { trials[k] = has_ego ? run_ego(scenarios[k]) : run_traffic(scenarios[k]); });

  for (std::size_t k = 0; k < trials.size(); ++k) {
    Trial& trial = trials[k];
    for (const auto& [ids, state] : trial.traffic.contacts) {
      const Eigen::Vector2d& place = state.actors.front().footprint.pose.position;
      trial.problem += fmt::format("{} touches {} at {:.1f} s, at [{:.0f}, {:.0f}]; ", ids.first, ids.second,
                                   state.time, place.x(), place.y());
    }
    if (!trial.problem.empty()) fmt::print("seed {}: {}\n", scenarios[k].seed, trial.problem);
  }
  print_spread("vehicles", trials, [](const Trial& trial) { return trial.traffic.vehicles.size(); });
  print_spread("least gap between two (m)", trials, [](const Trial& trial) { return trial.traffic.least_gap; });
  print_spread("longest standstill (s)", trials, [](const Trial& trial) { return trial.traffic.longest_wait; });
  print_spread("hardest braking (m/s^2)", trials, [](const Trial& trial) { return trial.traffic.hardest_braking; });
  if (has_ego) {
    print_spread("the ego's time (s)", trials, [](const Trial& trial) { return trial.summary.time; });
    print_spread("its clearance (m)", trials, [](const Trial& trial) { return trial.summary.ride.min_clearance; });
    print_spread("its score", trials, [](const Trial& trial) { return score_of(trial.summary); });
    fmt::print("comfortable: {}\n",
               std::ranges::count_if(trials, [](const Trial& trial) { return trial.summary.ride.is_comfortable(); }));
  }
  const auto clean = std::ranges::count(trials, "", &Trial::problem);
  fmt::print("{} of {} runs have no problem\n", clean, trials.size());
  return clean == std::ssize(trials) ? 0 : 1;
}

}  // namespace
}  // namespace riskway

int main(int count, char** words) try {
  return riskway::study(std::vector<std::string>(words + 1, words + count));
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
