#include "sim/experiments/campaign/trial.hpp"

#include <fmt/format.h>

#include <iostream>

#include "sim/base/output_file.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/metrics/expectations.hpp"

namespace riskway {
namespace {

enum TrialStatus : std::uint8_t { has_summary = 0, is_refused = 2, has_thrown = 3, cannot_write = 4 };

Summary run_trial(const Scenario& scenario, const std::filesystem::path& log) {
  if (log.empty()) return run_closed_loop(scenario);
  RunFolder folder(log, scenario, LogDetail::compact);
  Summary summary = run_closed_loop(scenario, {.on_state = [&](const Observation& state) { folder.add_state(state); },
                                               .on_cycle = [&](const CycleRecord& record) { folder.add_cycle(record); },
                                               .whole_maps = false});
  folder.finish(summary);
  return summary;
}

/// Whether the seed changes the world or what is seen of it.
bool has_randomness(const Scenario& scenario) {
  const SensorSettings& sensor = scenario.sensor;
  const auto draws = [](const Actor& actor) {
    return actor.behaviour.kind == BehaviourKind::random || actor.behaviour.turn_share > 0;
  };
  const auto makes_random = [](const Event& event) {
    return std::ranges::count(event.actions, BehaviourKind::random, &Action::behaviour) > 0;
  };
  const auto has_people = [](const Crowd& crowd) { return crowd.count > 0; };
  return sensor.position_noise + sensor.speed_noise + sensor.heading_noise + sensor.dropout > 0 ||
         scenario.has_drawn_traffic() || std::ranges::any_of(scenario.crowds, has_people) ||
         std::ranges::any_of(scenario.actors, draws) || std::ranges::any_of(scenario.events, makes_random);
}

Row summary_row(const Scenario& scenario, const Summary& summary) {
  Row row{
      {"outcome", ""}, {"passed", summary.passed()}, {"problems", fmt::format("{}", fmt::join(summary.unmet, "; "))}};
  row["warnings"] = fmt::format("{}", fmt::join(summary.warnings, "; "));
  for (const Metric& metric : metrics_of(summary)) {
    std::visit([&](const auto& value) { row[metric.key] = value; }, metric.value);
  }
  row["margins"] = margins_of(summary, scenario.expectations, scenario.duration);
  row["is_random"] = has_randomness(scenario);
  return row;
}

}  // namespace

Job trial_job(std::function<Scenario()> read, std::filesystem::path log) {
  return {{}, [read = std::move(read), log = std::move(log)]() -> int {
            const auto fail = [](const std::exception& error, TrialStatus status) {
              std::cerr << error.what() << std::flush;
              return status;
            };
            try {
              const Scenario scenario = read();
              const std::string row = json_text(summary_row(scenario, run_trial(scenario, log)));
              return std::cout << row << std::flush ? has_summary : cannot_write;
            } catch (const InputError& error) {
              return fail(error, is_refused);
            } catch (const OutputError& error) {
              return fail(error, cannot_write);
            } catch (const std::exception& error) {
              return fail(error, has_thrown);
            }
          }};
}

Row trial_row(const JobEnd& end) {
  constexpr std::size_t longest_message = 600;
  const std::string message = end.error.substr(end.error.size() - std::min(end.error.size(), longest_message));
  if (end.status == cannot_write)
    throw std::runtime_error(message.empty() ? "a run cannot hand over its result" : message);
  if (end.status == has_summary) {
    // A planner may have printed before it.
    Row row = Json::parse(end.out.substr(std::min(end.out.rfind(R"({"outcome":)"), end.out.size())), nullptr, false);
    if (row.is_object()) return row;
  }
  const bool has_said_why = end.status == is_refused || end.status == has_thrown;
  const std::size_t error = end.status == is_refused ? 2 : static_cast<std::size_t>(end.timed_out);
  return {{"outcome", error_outcomes.at(error)},
          {"passed", false},
          {"problems", has_said_why ? message : "the run " + end.how + (message.empty() ? "" : ": " + message)}};
}

}  // namespace riskway
