#pragma once

// What every subcommand is made of.

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdint>
#include <functional>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

namespace riskway {

enum class ExitStatus : std::uint8_t { success = 0, unmet_expectation = 1, bad_input = 2, other_failure = 3 };

/// A subcommand with its parsed arguments.
using Runnable = std::function<ExitStatus()>;

/// Adds a subcommand, whose options `add_options` binds to its arguments. If the command line has it, parsing sets
/// `chosen`.
template <class Arguments>
CLI::App* add_command(CLI::App& parent, const std::string& name, const std::string& help,
                      void (*add_options)(CLI::App&, Arguments&), ExitStatus (*run)(const Arguments&),
                      Runnable& chosen) {
  const auto arguments = std::make_shared<Arguments>();
  CLI::App* command = parent.add_subcommand(name, help);
  add_options(*command, *arguments);
  return command->callback([&chosen, run, arguments] { chosen = [run, arguments] { return run(*arguments); }; });
}

inline void print_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) std::cerr << "warning: " << warning << '\n';
}

/// As the user called it, for commands to copy.
std::string& program_name();
std::string program_path();

}  // namespace riskway
