#include "riskmap/vector_target.hpp"
#include "sim/analysis/failure.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/analysis/replay.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

struct ExplainArguments {
  std::string folder;
  std::optional<double> time;
  ScenarioArguments changes;
  bool json = false;
};

void add_explain_options(CLI::App& command, ExplainArguments& arguments) {
  command.add_option("DIR", arguments.folder, "A run's folder")->required();
  command
      .add_option("--time", arguments.time,
                  "Of the cycle (default: the one that led to the failure, or else the riskiest)")
      ->type_name("T");
  add_list_option(command, "--set", arguments.changes.overrides, "KEY=VALUE",
                  "Change a setting, as in planner.solver=ipopt");
  add_program_options(command, arguments.changes.programs);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

ExitStatus explain_command(const ExplainArguments& arguments) {
  RunLog log(arguments.folder);
  const int cycle = arguments.time ? log.cycle_at(checked_time(log, "--time", *arguments.time)) : decisive_cycle(log);
  if (cycle < 0) throw InputError("this run ended before its first cycle");
  if (std::ranges::count(available_vector_targets(), log.vector_target) > 0) {
    pin_vector_target(log.vector_target);
  } else {
    print_warnings({"this machine lacks the run's vector target, " + quoted_input(log.vector_target) +
                    ", so it rounds otherwise"});
  }
  const std::vector<std::string> overrides = overrides_of(arguments.changes);
  const Replay replay = replay_cycle(log, cycle, overrides, programs_of(arguments.changes.programs));
  std::cout << (arguments.json ? explanation_document(replay) : explanation_text(replay, !overrides.empty()));
  return ExitStatus::success;
}

}  // namespace

void add_explain_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "explain", "Solve one cycle of a run again, and say why it chose its plan", add_explain_options,
              explain_command, chosen);
}

}  // namespace riskway
