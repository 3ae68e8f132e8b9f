#pragma once

// The options that several subcommands share, and what they mean.

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "sim/scenario/scenario.hpp"
#include "tools/cli/command.hpp"

namespace riskway {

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

/// An option that may be given many times.
void add_list_option(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                     const std::string& type, const std::string& help);
void add_choice(CLI::App& command, const std::string& name, std::string& value, const std::string& help,
                const std::vector<std::string>& choices);

/// The enumerator whose name is `name`, which the parser has checked.
template <class Enum, class Names>
Enum named(const Names& names, const std::string& name) {
  return static_cast<Enum>(std::ranges::find(names, name) - names.begin());
}

void add_set_option(CLI::App& command, std::vector<std::string>& overrides);
void add_program_options(CLI::App& command, ProgramArguments& arguments);
void add_worker_options(CLI::App& command, WorkerArguments& arguments);
void add_machine_options(CLI::App& command, RunArguments& arguments);
/// Those that change a scenario: `--set`, `--seed`, `--draw` and the programs.
void add_variation_options(CLI::App& command, ScenarioArguments& arguments);
void add_file_option(CLI::App& command, ScenarioArguments& arguments);
/// The file, and those that change it.
void add_scenario_options(CLI::App& command, ScenarioArguments& arguments);
/// For a command that does many runs.
void add_many_run_options(CLI::App& command, RunArguments& arguments, WorkerArguments& workers,
                          const std::string& seed_help);

Programs programs_of(const ProgramArguments& arguments);
/// What `--set` and `--seed` say, after the kinds that a command implies.
std::vector<std::string> overrides_of(const ScenarioArguments& arguments);
/// Reads the scenario and prints its warnings.
Scenario load_scenario(const ScenarioArguments& arguments);

/// The same, with the first case of a variation file.
ScenarioArguments at_first_case(ScenarioArguments arguments);
/// Throws InputError if there is no such target.
void pin_named_vector_target(const std::string& name);

}  // namespace riskway
