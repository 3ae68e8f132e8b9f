#include "tools/cli/options.hpp"

#include <fmt/format.h>

#include <thread>

#include "riskmap/vector_target.hpp"
#include "sim/external/command_line.hpp"
#include "sim/formats/extensions.hpp"
#include "sim/formats/variation_file.hpp"

namespace riskway {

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
  add_set_option(command, arguments.scenario.overrides);
  command.add_option("--seed", arguments.scenario.seed, seed_help)->type_name("N");
  add_program_options(command, arguments.scenario.programs);
  add_worker_options(command, workers);
  add_machine_options(command, arguments);
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

void add_file_option(CLI::App& command, ScenarioArguments& arguments) {
  command.add_option("FILE", arguments.file, "The scenario: " + scenario_extensions())->required();
}

void add_scenario_options(CLI::App& command, ScenarioArguments& arguments) {
  add_file_option(command, arguments);
  add_variation_options(command, arguments);
}

std::vector<std::string> ProgramArguments::options() const {
  std::vector<std::string> words;
  if (!planner.empty()) words.insert(words.end(), {"--planner-command", planner});
  if (!predictor.empty()) words.insert(words.end(), {"--predictor-command", predictor});
  if (timeout) words.insert(words.end(), {"--program-timeout", fmt::format("{}", *timeout)});
  return words;
}

Programs programs_of(const ProgramArguments& arguments) {
  return {words_of_command(arguments.planner), words_of_command(arguments.predictor),
          arguments.timeout.value_or(Programs().timeout)};
}

std::vector<std::string> overrides_of(const ScenarioArguments& arguments) {
  std::vector<std::string> overrides;
  if (!arguments.programs.planner.empty()) overrides.push_back(fmt::format("planner.kind={}", process_kind));
  if (!arguments.programs.predictor.empty()) overrides.push_back(fmt::format("prediction.kind={}", process_kind));
  overrides.insert(overrides.end(), arguments.overrides.begin(), arguments.overrides.end());
  if (arguments.seed) overrides.push_back("seed=" + *arguments.seed);
  return overrides;
}

Scenario load_scenario(const ScenarioArguments& arguments) {
  Scenario scenario = read_scenario(arguments.file, overrides_of(arguments),
                                    arguments.draw ? ParameterChoice::drawn : ParameterChoice::defaults);
  print_warnings(scenario.warnings);
  return scenario;
}

ScenarioArguments at_first_case(ScenarioArguments arguments) {
  if (const auto file = VariationFile::of(ScenarioText::flattened(arguments.file, arguments.overrides)))
    arguments.overrides.push_back(VariationFile::choice_of(file->first_case()));
  return arguments;
}

void pin_named_vector_target(const std::string& name) {
  try {
    pin_vector_target(lower_case(name));
  } catch (const std::invalid_argument& error) {
    throw InputError(error.what());
  }
}

}  // namespace riskway
