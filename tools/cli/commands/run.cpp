#include <filesystem>
#include <iostream>

#include "sim/external/programs.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/loop/closed_loop.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/live_window.hpp"
#include "tools/cli/options.hpp"
#include "tools/cli/progress_bar.hpp"
#include "tools/cli/run_report.hpp"
#include "tools/cli/summary_text.hpp"

namespace riskway {
namespace {

void add_run_options(CLI::App& command, RunArguments& arguments) {
  add_scenario_options(command, arguments.scenario);
  command.add_option("--out", arguments.out, "The run's folder (default: runs/ and the file's name)")->type_name("DIR");
  command.add_option("--threads", arguments.threads, "Threads to use (default: 1); results do not depend on it")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
  command.add_option("--log", arguments.log, "With full, run.jsonl also holds every PMF and map")
      ->transform(CLI::IsMember({"compact", "full"}, CLI::ignore_case));
  add_machine_options(command, arguments);
  command.add_flag("--report", arguments.report, "Also write report.html into the folder");
  command.add_flag("--json", arguments.json, "Print the summary as JSON, and nothing else");
}

void add_demo_options(CLI::App& command, RunArguments& arguments) {
  command.add_option("--out", arguments.out, "The run's folder (default: runs/crossing)")->type_name("DIR");
  add_set_option(command, arguments.scenario.overrides);
  add_machine_options(command, arguments);
}

ExitStatus run_command(const RunArguments& arguments) {
  pin_named_vector_target(arguments.vector_target);
  Scenario scenario = load_scenario(arguments.scenario);
  give_programs(scenario, programs_of(arguments.scenario.programs));
  const std::filesystem::path file = arguments.scenario.file;
  const std::filesystem::path out = arguments.out.empty() ? "runs" / file.stem() : std::filesystem::path(arguments.out);
  const bool full_log = arguments.log == "full";
  RunFolder folder(out, scenario, full_log ? LogDetail::full : LogDetail::compact);
  std::optional<LiveWindow> window;
  if (!arguments.headless && !arguments.json) window.emplace(out);
  ProgressBar progress(scenario);
  const auto on_state = [&](const Observation& state) {
    folder.add_state(state);
    progress.show(state);
  };
  const auto on_cycle = [&](const CycleRecord& record) { folder.add_cycle(record); };
  const Summary summary = run_closed_loop(scenario, {arguments.threads, full_log, on_state, on_cycle, full_log});
  progress.clear();
  folder.finish(summary);
  print_warnings(summary.warnings);
  std::cout << (arguments.json ? summary_document(summary) : summary_text(summary, out.string()));
  if (arguments.report) {
    std::cout.flush();
    const std::string report = write_run_report(out);
    (arguments.json ? std::cerr : std::cout) << "The report is " << report << '\n';
  }
  if (window) window->wait_until_closed();
  return summary.passed() ? ExitStatus::success : ExitStatus::unmet_expectation;
}

ExitStatus demo_command(const RunArguments& arguments) {
  // Beside an installed program, or beside the folder that it was built in.
  const std::filesystem::path above = std::filesystem::path(program_path()).parent_path().parent_path();
  for (const std::filesystem::path& folder : {above / RISKWAY_DATA_FOLDER, above}) {
    RunArguments demo = arguments;
    demo.scenario.file = folder / "scenarios/crossing.toml";
    demo.report = true;
    if (std::filesystem::exists(demo.scenario.file)) return run_command(demo);
  }
  throw std::runtime_error("the scenarios are not in " + (above / RISKWAY_DATA_FOLDER).string() +
                           "; give one to riskway run");
}

}  // namespace

void add_run_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "run", "Run a scenario in closed loop and write its folder", add_run_options, run_command, chosen);
  add_command(app, "demo", "Run the demo scenario, and write its report", add_demo_options, demo_command, chosen);
}

}  // namespace riskway
