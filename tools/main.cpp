#include <CLI/CLI.hpp>
#include <iostream>

#include "sim/scenario/input.hpp"
#include "sim/scenario/key_reference.hpp"
#include "tools/commands.hpp"

namespace riskway {
namespace {

void add_scenario_options(CLI::App& command, ScenarioArguments& arguments) {
  command.add_option("FILE", arguments.file, "The scenario, a TOML file")->required();
  command.add_option("--set", arguments.overrides, "Override a key, as in planner.horizon=5 or actor.ID.speed=3")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_run_options(CLI::App& command, RunArguments& arguments) {
  add_scenario_options(command, arguments.scenario);
  command.add_option("--out", arguments.out, "The run's folder (default: runs/ and the file's name)")->type_name("DIR");
  command.add_option("--seed", arguments.seed, "Use this seed instead of the scenario's")->type_name("N");
  command.add_option("--threads", arguments.threads, "Threads to use (default: 1); results do not depend on it")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
  command.add_option("--log", arguments.log, "With full, run.jsonl also holds every PMF and map")
      ->transform(CLI::IsMember({"compact", "full"}, CLI::ignore_case));
  command.add_option("--vector-target", arguments.vector_target, "Pin the instruction set, as in avx2 (default: auto)")
      ->type_name("NAME");
  command.add_flag("--headless")->description("Never open a window");
  command.add_flag("--json", arguments.json, "Print the summary as JSON, and nothing else");
}

ExitStatus dispatch(int count, char** words) {
  CLI::App app("A testbed for motion planning under uncertainty.", "riskway");
  app.set_version_flag("--version", "riskway " RISKWAY_VERSION);
  app.footer("Exit status: 0 all expectations hold; 1 one does not; 2 bad input or usage; 3 anything else.");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.require_subcommand(0, 1);

  RunArguments run_arguments;
  ScenarioArguments check_arguments;
  CLI::App* run = app.add_subcommand("run", "Run a scenario in closed loop and write its folder");
  CLI::App* check = app.add_subcommand("check", "Validate a scenario without running it");
  const CLI::App* keys = app.add_subcommand("keys", "List every scenario key with its default and range");
  add_run_options(*run, run_arguments);
  add_scenario_options(*check, check_arguments);
  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::success : ExitStatus::bad_input;
  }
  if (run->parsed()) return run_command(run_arguments);
  if (check->parsed()) return check_command(check_arguments);
  if (keys->parsed()) {
    std::cout << key_reference();
    return ExitStatus::success;
  }
  std::cerr << app.help();
  return ExitStatus::bad_input;
}

}  // namespace
}  // namespace riskway

int main(int count, char** words) {
  using riskway::ExitStatus;
  try {
    const ExitStatus status = riskway::dispatch(count, words);
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return static_cast<int>(status);
  } catch (const riskway::InputError& error) {
    std::cerr << "error: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::bad_input);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::other_failure);
  }
}
