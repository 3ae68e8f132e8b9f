#include "sim/experiments/campaign/comparison.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

struct CompareArguments {
  std::string first;
  std::string second;
  double level = 0.05;
  double tolerance = 0.01;
  bool json = false;
};

void add_compare_options(CLI::App& command, CompareArguments& arguments) {
  command.add_option("A", arguments.first, "The campaign to measure against")->required();
  command.add_option("B", arguments.second, "The campaign that must be no worse")->required();
  add_number(command, "--level", arguments.level, 1e-12, 0.5, "The largest chance of a false alarm")
      ->capture_default_str();
  add_number(command, "--tolerance", arguments.tolerance, 0, 100, "The share by which trip time and jerk may grow")
      ->capture_default_str();
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

ExitStatus compare_command(const CompareArguments& arguments) {
  const CompareOptions options{arguments.level, arguments.tolerance};
  const auto [differences, warnings] = compare_campaigns(arguments.first, arguments.second, options);
  print_warnings(warnings);
  std::cout << (arguments.json ? comparison_document(differences, options) : comparison_text(differences, options));
  return std::ranges::any_of(differences, &Difference::is_regression) ? ExitStatus::unmet_expectation
                                                                      : ExitStatus::success;
}

}  // namespace

void add_compare_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "compare", "Test whether one campaign is worse than another", add_compare_options, compare_command,
              chosen);
}

}  // namespace riskway
