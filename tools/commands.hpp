#pragma once

// The subcommands. Each takes its parsed arguments and returns the exit status; main.cpp alone knows the parser.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace riskway {

enum class ExitStatus : std::uint8_t { success = 0, unmet_expectation = 1, bad_input = 2, other_failure = 3 };

struct ScenarioArguments {
  std::string file;
  std::vector<std::string> overrides;
};

struct RunArguments {
  ScenarioArguments scenario;
  std::string out;
  std::optional<std::string> seed;
  int threads = 1;
  std::string log = "compact";
  std::string vector_target = "auto";
  bool json = false;
};

ExitStatus run_command(const RunArguments& arguments);
ExitStatus check_command(const ScenarioArguments& arguments);

}  // namespace riskway
