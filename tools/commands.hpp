#pragma once

// The subcommands. Each takes its parsed arguments and returns the exit status; options.cpp and program.cpp alone know
// the parser.

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

namespace riskway {

enum class ExitStatus : std::uint8_t { success = 0, unmet_expectation = 1, bad_input = 2, other_failure = 3 };

struct ProgramArguments {
  std::string planner;
  std::string predictor;
  std::optional<double> timeout;

  /// As they were given, for another command line.
  [[nodiscard]] std::vector<std::string> options() const;
};

struct ScenarioArguments {
  std::string file;
  std::vector<std::string> overrides;
  std::optional<std::string> seed;
  bool draw = false;
  ProgramArguments programs;
};

struct RunArguments {
  ScenarioArguments scenario;
  std::string out;
  int threads = 1;
  std::string log = "compact";
  std::string vector_target = "auto";
  bool headless = false;
  bool report = false;
  bool json = false;
};

/// How to work through many runs.
struct WorkerArguments {
  int jobs = 1;
  double timeout = 300;
};

struct TestArguments {
  std::vector<std::string> paths;
  RunArguments run;  ///< what is passed on to each run
  std::string out = "runs/test";
  std::optional<std::string> junit;
  std::optional<std::string> baseline;
  bool update = false;
  bool reports = false;
  WorkerArguments workers;
};

struct SweepArguments {
  RunArguments run;
  WorkerArguments workers;
  std::int64_t runs = 0;
  std::string sample = "random";
  std::vector<std::string> variations;
  std::string keep = "failures";
  std::optional<std::int64_t> chunk;
  bool slurm = false;
  std::string partition;
  std::string time;
  std::vector<std::string> sbatch;
  std::int64_t array_limit = 1000;
};

struct CompareArguments {
  std::string first;
  std::string second;
  double level = 0.05;
  double tolerance = 0.01;
  bool json = false;
};

struct FalsifyArguments {
  RunArguments run;
  WorkerArguments workers;
  std::int64_t runs = 500;
  std::string method = "cross-entropy";
  std::uint32_t search_seed = 1;
  bool keeps_all = false;
};

struct CalibrateArguments {
  std::vector<std::string> files;
  std::vector<std::string> overrides;
  std::string out = "runs/calibration";
  bool json = false;
  int plans = 30;
  int contacts = 400;
  int replays = 20'000;
  double lowest = 0.002;
  std::uint32_t seed = 1;
  std::string half = "both";
  double every = 1;
};

struct ExplainArguments {
  std::string folder;
  double time = 0;
  ScenarioArguments changes;
  bool json = false;
};

struct FitArguments {
  std::string file;
  std::optional<std::string> knots;
  std::optional<std::string> degree;
  std::string weights = "2.5,7.5,0";
  std::string edges = "free";
  std::string constraint = "none";
  std::optional<std::string> cell;
  std::optional<std::string> origin;
  std::optional<double> time_step;
  int padding = 0;
  std::optional<std::string> out;
  bool json = false;
};

struct RiskArguments {
  std::string trajectory;
  std::vector<std::string> obstacles;
  std::vector<std::string> overrides;
  std::optional<double> radius;
  double alpha = 0.95;
  std::string rule = "swept";
  bool json = false;
};

struct PaperArguments {
  std::string out;
  int starts = 100;
  std::uint32_t seed = 1;
};

struct ViewArguments {
  std::string folder;
  std::optional<double> time;
  std::optional<double> ahead;
  bool pmf = false;
  std::vector<std::string> hide;
  std::string actor;
  bool whole = false;
  double zoom = 1;
  std::string size = "1280x720";
};

struct RenderArguments {
  ViewArguments view;
  std::string out;
  std::optional<double> from;
  std::optional<double> to;
  std::optional<int> fps;
  double speed = 1;
};

inline void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) std::cerr << "warning: " << warning << '\n';
}

/// The enumerator whose name is `name`, which the parser has checked.
template <class Enum, class Names>
Enum named(const Names& names, const std::string& name) {
  return static_cast<Enum>(std::ranges::find(names, name) - names.begin());
}

/// As the user called it, for commands to copy.
std::string& program_name();
std::string program_path();

struct Programs;
struct Scenario;
Programs programs_of(const ProgramArguments& arguments);
/// What `--set` and `--seed` say, after the kinds that a command implies.
std::vector<std::string> overrides_of(const ScenarioArguments& arguments);
/// Reads the scenario and prints its warnings.
Scenario load_scenario(const ScenarioArguments& arguments);
/// Throws InputError if there is no such target.
void pin_named_vector_target(const std::string& name);
/// Writes the report into a run's folder, and returns its absolute path.
std::string write_run_report(const std::string& folder);

ExitStatus sweep_command(const SweepArguments& arguments);
/// One chunk of the campaign in the folder, as a task of a job array.
ExitStatus sweep_task_command(const SweepArguments& arguments);
ExitStatus compare_command(const CompareArguments& arguments);
ExitStatus falsify_command(const FalsifyArguments& arguments);
ExitStatus calibrate_plans_command(const CalibrateArguments& arguments);
ExitStatus calibrate_maps_command(const CalibrateArguments& arguments);
ExitStatus explain_command(const ExplainArguments& arguments);
ExitStatus view_command(const ViewArguments& arguments);
ExitStatus render_command(const RenderArguments& arguments);
ExitStatus report_command(const std::string& folder);
ExitStatus test_command(const TestArguments& arguments);
ExitStatus fit_command(const FitArguments& arguments);
ExitStatus paper_command(const PaperArguments& arguments);
ExitStatus risk_command(const RiskArguments& arguments);
ExitStatus run_command(const RunArguments& arguments);
ExitStatus demo_command(const RunArguments& arguments);
ExitStatus check_command(const ScenarioArguments& arguments);

}  // namespace riskway
