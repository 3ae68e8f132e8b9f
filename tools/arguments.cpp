// What several commands make of their arguments.

#include <fmt/format.h>

#include <filesystem>

#include "riskmap/vector_target.hpp"
#include "sim/process/command_line.hpp"
#include "sim/scenario/scenario.hpp"
#include "tools/commands.hpp"

namespace riskway {

std::string& program_name() {
  static std::string name = "riskway";
  return name;
}

std::string program_path() {
  std::error_code no_proc;
  const std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", no_proc);
  return no_proc ? program_name() : self.string();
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

void pin_named_vector_target(const std::string& name) {
  try {
    pin_vector_target(lower_case(name));
  } catch (const std::invalid_argument& error) {
    throw InputError(error.what());
  }
}

}  // namespace riskway
