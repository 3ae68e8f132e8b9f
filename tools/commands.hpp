#pragma once

// The subcommands. Each takes its parsed arguments and returns the exit status; main.cpp alone knows the parser.

#include <cstdint>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

namespace riskway {

enum class ExitStatus : std::uint8_t { success = 0, unmet_expectation = 1, bad_input = 2, other_failure = 3 };

struct ScenarioArguments {
  std::string file;
  std::vector<std::string> overrides;
  std::optional<std::string> seed;
  bool draw = false;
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

struct TestArguments {
  std::string program;  ///< as it was called
  std::vector<std::string> paths;
  RunArguments run;  ///< what is passed on to each run
  std::string out = "runs/test";
  std::optional<std::string> junit;
  std::optional<std::string> baseline;
  bool update = false;
  bool reports = false;
  int jobs = 1;
  double timeout = 300;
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

struct Scenario;
/// Reads the scenario and prints its warnings.
Scenario load_scenario(const ScenarioArguments& arguments);
/// Throws InputError if there is no such target.
void pin_named_vector_target(const std::string& name);
/// Writes the report into a run's folder, and returns its absolute path.
std::string write_run_report(const std::string& folder);

ExitStatus view_command(const ViewArguments& arguments);
ExitStatus render_command(const RenderArguments& arguments);
ExitStatus report_command(const std::string& folder);
ExitStatus test_command(const TestArguments& arguments);
ExitStatus fit_command(const FitArguments& arguments);
ExitStatus paper_command(const PaperArguments& arguments);
ExitStatus risk_command(const RiskArguments& arguments);
ExitStatus run_command(const RunArguments& arguments);
ExitStatus check_command(const ScenarioArguments& arguments);

}  // namespace riskway
