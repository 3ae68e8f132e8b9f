#include <filesystem>
#include <iostream>

#include "sim/log/run_folder.hpp"
#include "sim/process/programs.hpp"
#include "tools/commands.hpp"
#include "tools/live_window.hpp"
#include "tools/progress_bar.hpp"
#include "tools/summary_text.hpp"

namespace riskway {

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
  const Summary summary = run_closed_loop(scenario, {arguments.threads, full_log, on_state, on_cycle});
  progress.clear();
  folder.finish(summary);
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

}  // namespace riskway
