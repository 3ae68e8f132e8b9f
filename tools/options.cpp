#include "tools/options.hpp"

#include <fmt/format.h>

#include <thread>

namespace riskway {
namespace {

void add_list_option(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                     const std::string& type, const std::string& help) {
  command.add_option(name, values, help)
      ->type_name(type)
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_set_option(CLI::App& command, std::vector<std::string>& overrides) {
  add_list_option(command, "--set", overrides, "KEY=VALUE",
                  "Override a key, as in planner.horizon=5 or actor.ID.speed=3");
}

/// CLI11's own range lets NaN pass.
template <class Number>
CLI::Option* add_number(CLI::App& command, const std::string& name, Number& value, double lowest, double highest,
                        const std::string& help) {
  const auto check = [=](const std::string& text) {
    const double number = std::strtod(text.c_str(), nullptr);
    return number >= lowest && number <= highest ? "" : fmt::format("must be from {} to {}", lowest, highest);
  };
  return command.add_option(name, value, help)->type_name("N")->check(check);
}

void add_program_options(CLI::App& command, ProgramArguments& arguments) {
  command.add_option("--planner-command", arguments.planner, "Plan with this program; no shell reads it")
      ->type_name("'PROGRAM ARGS'");
  command.add_option("--predictor-command", arguments.predictor, "Predict with this program")
      ->type_name("'PROGRAM ARGS'");
  add_number(command, "--program-timeout", arguments.timeout, 0.001, 1e6,
             "Seconds for one of their answers (default: 10)");
}

void add_worker_options(CLI::App& command, WorkerArguments& arguments) {
  arguments.jobs = static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
  add_number(command, "--jobs", arguments.jobs, 1, 256, "Runs at a time (default: one for each core)");
  add_number(command, "--timeout", arguments.timeout, 1e-6, 1e9, "Seconds of wall time for one run")
      ->capture_default_str();
}

void add_variation_options(CLI::App& command, ScenarioArguments& arguments) {
  add_set_option(command, arguments.overrides);
  add_program_options(command, arguments.programs);
  command.add_option("--seed", arguments.seed, "Use this seed instead of the scenario's")->type_name("N");
  command.add_flag("--draw", arguments.draw, "Draw the parameters from their distributions, by the seed");
}

void add_machine_options(CLI::App& command, RunArguments& arguments) {
  command.add_option("--vector-target", arguments.vector_target, "Pin the instruction set, as in avx2 (default: auto)")
      ->type_name("NAME");
  command.add_flag("--headless", arguments.headless, "Never open a window");
}

void add_choice(CLI::App& command, const std::string& name, std::string& value, const std::string& help,
                const std::vector<std::string>& choices) {
  command.add_option(name, value, help)->transform(CLI::IsMember(choices, CLI::ignore_case))->capture_default_str();
}

void add_many_run_options(CLI::App& command, RunArguments& arguments, WorkerArguments& workers,
                          const std::string& seed_help) {
  command.add_option("FILE", arguments.scenario.file, "The scenario: TOML, or CommonRoad XML")->required();
  add_set_option(command, arguments.scenario.overrides);
  command.add_option("--seed", arguments.scenario.seed, seed_help)->type_name("N");
  add_program_options(command, arguments.scenario.programs);
  add_worker_options(command, workers);
  add_machine_options(command, arguments);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

void add_keep_option(CLI::App& command, SweepArguments& arguments) {
  add_choice(command, "--keep", arguments.keep, "Whose folders to keep, under runs/", {"failures", "all", "none"});
}

void add_calibrate_options(CLI::App& command, CalibrateArguments& arguments, const std::string& files_help) {
  command.add_option("FILE", arguments.files, files_help)
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--out", arguments.out, "Gets calibration.json and reliability.svg")
      ->type_name("DIR")
      ->capture_default_str();
  add_set_option(command, arguments.overrides);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

}  // namespace

void add_scenario_options(CLI::App& command, ScenarioArguments& arguments) {
  command.add_option("FILE", arguments.file, "The scenario: TOML, or CommonRoad XML")->required();
  add_variation_options(command, arguments);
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
  add_worker_options(command, arguments.workers);
  command.add_option("--out", arguments.out, "Gets a folder for each run")->type_name("DIR")->capture_default_str();
  add_variation_options(command, arguments.run.scenario);
  add_machine_options(command, arguments.run);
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

void add_demo_options(CLI::App& command, RunArguments& arguments) {
  command.add_option("--out", arguments.out, "The run's folder (default: runs/crossing)")->type_name("DIR");
  add_set_option(command, arguments.scenario.overrides);
  add_machine_options(command, arguments);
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

void add_sweep_options(CLI::App& command, SweepArguments& arguments) {
  add_number(command, "--runs", arguments.runs, 1, 1e9, "Seeds, each of which is run with every varied setting")
      ->required();
  command.add_option("--out", arguments.run.out, "The campaign's folder; the same command resumes there")
      ->type_name("DIR")
      ->required();
  add_choice(command, "--sample", arguments.sample, "How the parameters get their values",
             {"random", "sobol", "grid", "defaults"});
  add_list_option(command, "--vary", arguments.variations, "KEY=A,B,...",
                  "Run with each of these values, as in planner.kind=ocp,chance");
  add_keep_option(command, arguments);
  add_many_run_options(command, arguments.run, arguments.workers, "The first seed (default: the scenario's)");
  add_number(command, "--chunk", arguments.chunk, 1, 1e4,
             "Runs in a task and in a file (default: a fiftieth, from 10 to 1000)");
  CLI::Option* slurm =
      command.add_flag("--slurm", arguments.slurm, "Submit the runs as Slurm job arrays, and wait for them");
  command.add_option("--partition", arguments.partition, "For sbatch")->type_name("NAME")->needs(slurm);
  command.add_option("--time", arguments.time, "For sbatch: the limit of one task")->type_name("LIMIT")->needs(slurm);
  add_list_option(command, "--sbatch", arguments.sbatch, "OPTION",
                  "Any other option for it, as in --sbatch=--account=lab");
  command.get_option("--sbatch")->needs(slurm);
  add_number(command, "--array-limit", arguments.array_limit, 1, 1e4, "Tasks in one array, if the cluster allows")
      ->capture_default_str();
}

void add_sweep_task_options(CLI::App& command, SweepArguments& arguments) {
  command.add_option("DIR", arguments.run.out, "The campaign's folder")->required();
  command.add_option("CHUNK", arguments.chunk, "The chunk's number")->required();
  add_keep_option(command, arguments);
  add_worker_options(command, arguments.workers);
  arguments.workers.jobs = 1;
  add_program_options(command, arguments.run.scenario.programs);
}

void add_compare_options(CLI::App& command, CompareArguments& arguments) {
  command.add_option("A", arguments.first, "The campaign to measure against")->required();
  command.add_option("B", arguments.second, "The campaign that must be no worse")->required();
  add_number(command, "--level", arguments.level, 1e-12, 0.5, "The largest chance of a false alarm")
      ->capture_default_str();
  add_number(command, "--tolerance", arguments.tolerance, 0, 100, "The share by which trip time and jerk may grow")
      ->capture_default_str();
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

void add_falsify_options(CLI::App& command, FalsifyArguments& arguments) {
  add_number(command, "--runs", arguments.runs, 1, 1e9, "Give up after this many")->capture_default_str();
  command.add_option("--out", arguments.run.out, "Gets the failing scenario (default: runs/NAME_falsified.toml)")
      ->type_name("FILE");
  add_choice(command, "--method", arguments.method, "Of the search", {"cross-entropy", "random"});
  command.add_option("--search-seed", arguments.search_seed, "Of the search's draws")
      ->type_name("N")
      ->capture_default_str();
  command.add_flag("--no-shrink", arguments.keeps_all, "Write the failure as it was found");
  add_many_run_options(command, arguments.run, arguments.workers, "Of every run (default: the scenario's)");
}

void add_calibrate_plans_options(CLI::App& command, CalibrateArguments& arguments) {
  add_calibrate_options(command, arguments, "Scenarios to take plans from");
  add_number(command, "--plans", arguments.plans, 1, 1000, "How many to check")->capture_default_str();
  add_number(command, "--lowest", arguments.lowest, 1e-4, 0.4, "Their risks span from this to 0.5")
      ->capture_default_str();
  add_number(command, "--contacts", arguments.contacts, 1, 1e6, "Replay each until this many are expected")
      ->capture_default_str();
  add_number(command, "--replays", arguments.replays, 1, 1e9, "And at least this often")->capture_default_str();
  command.add_option("--seed", arguments.seed, "Of the first run")->type_name("N")->capture_default_str();
}

void add_calibrate_maps_options(CLI::App& command, CalibrateArguments& arguments) {
  add_calibrate_options(command, arguments, "Recordings, or scenarios with recorded traffic");
  add_choice(command, "--half", arguments.half, "Of each file's road users, in the order in which they appear",
             {"both", "first", "second"});
  add_number(command, "--every", arguments.every, 0.01, 1e4, "Seconds between two predictions of an actor")
      ->capture_default_str();
}

void add_explain_options(CLI::App& command, ExplainArguments& arguments) {
  command.add_option("DIR", arguments.folder, "A run's folder")->required();
  command.add_option("--time", arguments.time, "Of the cycle")->type_name("T")->required();
  add_list_option(command, "--set", arguments.changes.overrides, "KEY=VALUE",
                  "Change a setting, as in planner.solver=ipopt");
  add_program_options(command, arguments.changes.programs);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

}  // namespace riskway
