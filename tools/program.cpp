#include "tools/program.hpp"

#include <functional>
#include <iostream>
#include <memory>

#include "sim/scenario/input.hpp"
#include "sim/scenario/key_reference.hpp"
#include "tools/options.hpp"

namespace riskway {
namespace {

using Chosen = std::function<ExitStatus()>;

/// If the command line has this subcommand, parsing it sets `chosen`.
template <class Arguments, class AddOptions>
CLI::App* add_command(CLI::App& parent, const std::string& name, const std::string& help, const AddOptions& add_options,
                      ExitStatus (*run)(const Arguments&), Chosen& chosen) {
  const auto arguments = std::make_shared<Arguments>();
  CLI::App* command = parent.add_subcommand(name, help);
  add_options(*command, *arguments);
  return command->callback([&chosen, run, arguments] { chosen = [run, arguments] { return run(*arguments); }; });
}

ExitStatus dispatch(int count, char** words) {
  CLI::App app("A testbed for motion planning under uncertainty.", "riskway");
  app.set_version_flag("--version", "riskway " RISKWAY_VERSION);
  app.footer("Exit status: 0 all expectations hold; 1 one does not; 2 bad input or usage; 3 anything else.");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.require_subcommand(0, 1);

  Chosen chosen;
  add_command(app, "run", "Run a scenario in closed loop and write its folder", add_run_options, run_command, chosen);
  add_command(app, "demo", "Run the demo scenario, and write its report", add_demo_options, demo_command, chosen);
  add_command(app, "check", "Validate a scenario without running it", add_scenario_options, check_command, chosen);
  add_command(app, "test", "Run scenarios as regression tests", add_test_options, test_command, chosen);
  const auto add_replay_options = [](CLI::App& command, ViewArguments& arguments) {
    add_view_options(command, arguments, "Start paused at this time");
  };
  add_command(app, "view", "Replay a run in a window", add_replay_options, view_command, chosen);
  add_command(app, "render", "Draw a run as a picture or an animation", add_render_options, render_command, chosen);
  const auto add_folder = [](CLI::App& command, std::string& folder) {
    command.add_option("DIR", folder, "A run's folder")->required();
  };
  add_command(app, "report", "Write report.html, with a player and plots, into a run's folder", add_folder,
              report_command, chosen);
  add_command(app, "explain", "Solve one cycle of a run again, and say why it chose its plan", add_explain_options,
              explain_command, chosen);
  add_command(app, "sweep", "Run a scenario over seeds, parameters and settings", add_sweep_options, sweep_command,
              chosen);
  add_command(app, "sweep-task", "Do one chunk of a campaign", add_sweep_task_options, sweep_task_command, chosen)
      ->group("");
  add_command(app, "compare", "Test whether one campaign is worse than another", add_compare_options, compare_command,
              chosen);
  add_command(app, "falsify", "Search the parameters for a failing run, and shrink it", add_falsify_options,
              falsify_command, chosen);
  CLI::App& calibrate =
      *app.add_subcommand("calibrate", "Check the claimed risks against what happens")->require_subcommand(1);
  add_command(calibrate, "plans", "Replay fixed plans, and compare their audits with the contacts",
              add_calibrate_plans_options, calibrate_plans_command, chosen);
  add_command(calibrate, "maps", "Count how often recorded road users are in the maps' regions",
              add_calibrate_maps_options, calibrate_maps_command, chosen);
  const CLI::App* keys = app.add_subcommand("keys", "List every scenario key with its default and range");
  add_command(app, "fit", "Fit intensity maps to occupancy PMFs, and measure them", add_fit_options, fit_command,
              chosen);
  add_command(app, "risk", "Give the risk of a trajectory among obstacles", add_risk_options, risk_command, chosen);
  add_command(app, "paper", "Repeat the paper's study, and write a report", add_paper_options, paper_command, chosen);
  program_name() = words[0];
  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::success : ExitStatus::bad_input;
  }
  if (chosen) return chosen();
  if (keys->parsed()) {
    std::cout << key_reference();
    return ExitStatus::success;
  }
  std::cerr << app.help();
  return ExitStatus::bad_input;
}

}  // namespace

int run_program(int count, char** words) {
  try {
    const ExitStatus status = dispatch(count, words);
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return static_cast<int>(status);
  } catch (const InputError& error) {
    std::cerr << "error: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::bad_input);
  } catch (const std::bad_alloc&) {
    std::cerr << "error: there is not enough memory for this input\n";
    return static_cast<int>(ExitStatus::other_failure);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return static_cast<int>(ExitStatus::other_failure);
  }
}

}  // namespace riskway
