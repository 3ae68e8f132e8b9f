#include <CLI/CLI.hpp>
#include <iostream>
#include <thread>

#include "sim/scenario/input.hpp"
#include "sim/scenario/key_reference.hpp"
#include "tools/commands.hpp"

namespace riskway {
namespace {

void add_set_option(CLI::App& command, std::vector<std::string>& overrides) {
  command.add_option("--set", overrides, "Override a key, as in planner.horizon=5 or actor.ID.speed=3")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_variation_options(CLI::App& command, ScenarioArguments& arguments) {
  add_set_option(command, arguments.overrides);
  command.add_option("--seed", arguments.seed, "Use this seed instead of the scenario's")->type_name("N");
  command.add_flag("--draw", arguments.draw, "Draw the parameters from their distributions, by the seed");
}

void add_scenario_options(CLI::App& command, ScenarioArguments& arguments) {
  command.add_option("FILE", arguments.file, "The scenario: TOML, or CommonRoad XML")->required();
  add_variation_options(command, arguments);
}

void add_machine_options(CLI::App& command, RunArguments& arguments) {
  command.add_option("--vector-target", arguments.vector_target, "Pin the instruction set, as in avx2 (default: auto)")
      ->type_name("NAME");
  command.add_flag("--headless", arguments.headless, "Never open a window");
}

void add_test_options(CLI::App& command, TestArguments& arguments) {
  command.add_option("PATH", arguments.paths, "Scenarios, and folders of them")
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--junit", arguments.junit, "Write the results as JUnit XML")->type_name("FILE");
  CLI::Option* baseline =
      command.add_option("--baseline", arguments.baseline, "Fail on drift from these recorded runs")->type_name("FILE");
  command.add_flag("--update", arguments.update, "Record the runs in the baseline instead")->needs(baseline);
  command.add_flag("--reports", arguments.reports, "Write report.html into the folder of each run that fails");
  arguments.jobs = static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
  command.add_option("--jobs", arguments.jobs, "Runs at a time (default: one for each core)")
      ->type_name("N")
      ->check(CLI::Range(1, 256).description(""));
  command.add_option("--timeout", arguments.timeout, "Seconds of wall time for one scenario")
      ->type_name("S")
      ->check(CLI::PositiveNumber.description(""))
      ->capture_default_str();
  command.add_option("--out", arguments.out, "Gets a folder for each run")->type_name("DIR")->capture_default_str();
  add_variation_options(command, arguments.run.scenario);
  add_machine_options(command, arguments.run);
}

void add_choice(CLI::App& command, const std::string& name, std::string& value, const std::string& help,
                const std::vector<std::string>& choices) {
  command.add_option(name, value, help)->transform(CLI::IsMember(choices, CLI::ignore_case))->capture_default_str();
}

void add_fit_options(CLI::App& command, FitArguments& arguments) {
  command.add_option("FILE", arguments.file, "CSV rows of x,y,p or t,x,y,p, or a .npy array [x, y] or [t, x, y]")
      ->required();
  command.add_option("--knots", arguments.knots, "Along each axis (default: one for every three cells)")
      ->type_name("NX,NY|search");
  command.add_option("--degree", arguments.degree, "2 or 3 along each axis (default: 3,3)")->type_name("DX,DY");
  command
      .add_option("--weights", arguments.weights,
                  "auto picks them for each slice; min-mse, min-tv and balanced pick from the Pareto front")
      ->type_name("MSE,TV,T|NAME")
      ->capture_default_str();
  add_choice(command, "--edges", arguments.edges, "With zero, the map vanishes at its border", {"free", "zero"});
  add_choice(command, "--constraint", arguments.constraint, "A conservative map is at least the density in every cell",
             {"none", "conservative", "unit-volume"});
  command.add_option("--cell", arguments.cell, "Cell size (default: a table's commonest step; 1 for an array)")
      ->type_name("DX,DY");
  command.add_option("--origin", arguments.origin, "The centre of an array's first cell (default: 0,0)")
      ->type_name("X,Y");
  command.add_option("--time-step", arguments.time_step, "Between an array's slices (default: 1)")->type_name("S");
  command.add_option("--pad", arguments.padding, "Add empty cells on every side")->type_name("N");
  command.add_option("--out", arguments.out, "Save the maps, as JSON")->type_name("FILE");
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

void add_risk_options(CLI::App& command, RiskArguments& arguments) {
  command.add_option("TRAJECTORY", arguments.trajectory, "CSV rows of t,x,y, or a run's tracks.csv")->required();
  command
      .add_option("OBSTACLES", arguments.obstacles,
                  "A scenario, or maps from fit --out; MAPS@X,Y,HEADING_DEG puts their origin at that pose")
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--radius", arguments.radius, "Of the disk (default: half of both lengths; 3 for saved maps)")
      ->type_name("M");
  command.add_option("--alpha", arguments.alpha, "The level of VaR and CVaR")->type_name("A")->capture_default_str();
  add_choice(command, "--rule", arguments.rule, "Integrate along the whole path, or at its rows alone",
             {"swept", "trapezoid"});
  add_set_option(command, arguments.overrides);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

void add_paper_options(CLI::App& command, PaperArguments& arguments) {
  command.add_option("--out", arguments.out, "The folder for report.html and results.json")
      ->type_name("DIR")
      ->required();
  command.add_option("--starts", arguments.starts, "Sampled starts for each weight set")
      ->type_name("N")
      ->check(CLI::Range(2, 100'000).description(""))
      ->capture_default_str();
  command.add_option("--seed", arguments.seed, "Of the starts and the sampled PMFs")
      ->type_name("N")
      ->capture_default_str();
}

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

void add_view_options(CLI::App& command, ViewArguments& arguments, const std::string& time_help) {
  command.add_option("DIR", arguments.folder, "A run's folder")->required();
  command.add_option("--time", arguments.time, time_help)->type_name("T");
  command.add_option("--ahead", arguments.ahead, "Show the field this far into the horizon (default: all of it)")
      ->type_name("S");
  command.add_flag("--pmf", arguments.pmf, "Show the raw PMFs instead of the fitted maps");
  command.add_option("--hide", arguments.hide, "Any of field, plan, candidates, trails, labels, lanes, perceived")
      ->type_name("LAYER,...")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--actor", arguments.actor, "Mark this actor, with its share of the risk")->type_name("ID");
  command.add_flag("--whole", arguments.whole, "Show the ego's whole way instead of following it");
  command.add_option("--zoom", arguments.zoom, "Magnify the scene")->type_name("FACTOR")->capture_default_str();
  command.add_option("--size", arguments.size, "In pixels")->type_name("WxH")->capture_default_str();
}

void add_render_options(CLI::App& command, RenderArguments& arguments) {
  command.add_option("--out", arguments.out, "A .png, .svg, .gif or .mp4; the last needs ffmpeg")
      ->type_name("FILE")
      ->required();
  add_view_options(command, arguments.view, "Of a still (default: that of a collision, or of the riskiest plan)");
  command.add_option("--from", arguments.from, "Where an animation starts (default: 0)")->type_name("T");
  command.add_option("--to", arguments.to, "Where it ends (default: with the run)")->type_name("T");
  command.add_option("--fps", arguments.fps, "Frames a second (default: 10 in a GIF, 30 in an MP4)")->type_name("N");
  command.add_option("--speed", arguments.speed, "Times real time")->type_name("FACTOR")->capture_default_str();
}

ExitStatus dispatch(int count, char** words) {
  CLI::App app("A testbed for motion planning under uncertainty.", "riskway");
  app.set_version_flag("--version", "riskway " RISKWAY_VERSION);
  app.footer("Exit status: 0 all expectations hold; 1 one does not; 2 bad input or usage; 3 anything else.");
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.require_subcommand(0, 1);

  RunArguments run_arguments;
  ScenarioArguments check_arguments;
  TestArguments test_arguments;
  test_arguments.program = words[0];
  FitArguments fit_arguments;
  RiskArguments risk_arguments;
  PaperArguments paper_arguments;
  CLI::App* run = app.add_subcommand("run", "Run a scenario in closed loop and write its folder");
  CLI::App* check = app.add_subcommand("check", "Validate a scenario without running it");
  CLI::App* test = app.add_subcommand("test", "Run scenarios as regression tests");
  add_test_options(*test, test_arguments);
  ViewArguments view_arguments;
  RenderArguments render_arguments;
  std::string report_folder;
  CLI::App* view = app.add_subcommand("view", "Replay a run in a window");
  add_view_options(*view, view_arguments, "Start paused at this time");
  CLI::App* render = app.add_subcommand("render", "Draw a run as a picture or an animation");
  add_render_options(*render, render_arguments);
  CLI::App* report = app.add_subcommand("report", "Write report.html, with a player and plots, into a run's folder");
  report->add_option("DIR", report_folder, "A run's folder")->required();
  const CLI::App* keys = app.add_subcommand("keys", "List every scenario key with its default and range");
  CLI::App* fit = app.add_subcommand("fit", "Fit intensity maps to occupancy PMFs, and measure them");
  CLI::App* risk = app.add_subcommand("risk", "Give the risk of a trajectory among obstacles");
  CLI::App* paper = app.add_subcommand("paper", "Repeat the paper's study, and write a report");
  add_paper_options(*paper, paper_arguments);
  add_fit_options(*fit, fit_arguments);
  add_risk_options(*risk, risk_arguments);
  add_run_options(*run, run_arguments);
  add_scenario_options(*check, check_arguments);
  try {
    app.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? ExitStatus::success : ExitStatus::bad_input;
  }
  if (run->parsed()) return run_command(run_arguments);
  if (check->parsed()) return check_command(check_arguments);
  if (test->parsed()) return test_command(test_arguments);
  if (view->parsed()) return view_command(view_arguments);
  if (render->parsed()) return render_command(render_arguments);
  if (report->parsed()) return report_command(report_folder);
  if (fit->parsed()) return fit_command(fit_arguments);
  if (risk->parsed()) return risk_command(risk_arguments);
  if (paper->parsed()) return paper_command(paper_arguments);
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
