#include "sim/experiments/comparison/benchmark.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

struct CompareArguments {
  std::vector<std::string> folders;
  std::vector<std::string> columns;
  std::string baseline;
  std::string out;
  double level = 0.05;
  double tolerance = 0.01;
  bool json = false;
};

void add_compare_options(CLI::App& command, CompareArguments& arguments) {
  command.add_option("DIR", arguments.folders, "Campaigns, each with one setting or more")
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--baseline", arguments.baseline, "The setting to measure against (default: the first)")
      ->type_name("NAME");
  command.add_option("--column", arguments.columns, "A key of the summary whose mean the tables also show; repeatable")
      ->type_name("KEY")
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--out", arguments.out, "Gets the tables as CSV, Markdown and LaTeX, the figure and the report")
      ->type_name("DIR");
  add_number(command, "--level", arguments.level, 1e-12, 0.5, "The largest chance of a false alarm")
      ->capture_default_str();
  add_number(command, "--tolerance", arguments.tolerance, 0, 100,
             "The share by which the score, trip time and jerk may get worse")
      ->capture_default_str();
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

ExitStatus compare_command(const CompareArguments& arguments) {
  const Benchmark benchmark = compare_campaigns(arguments.folders, arguments.baseline,
                                                {arguments.level, arguments.tolerance, arguments.columns});
  print_warnings(benchmark.warnings);
  if (!arguments.out.empty()) write_benchmark(benchmark, arguments.out, program_name());
  std::cout << (arguments.json ? benchmark_document(benchmark) : benchmark_text(benchmark));
  if (!arguments.out.empty() && !arguments.json)
    std::cout << "The tables, the figure and report.html are in " << arguments.out << '\n';
  return benchmark.has_regression() ? ExitStatus::unmet_expectation : ExitStatus::success;
}

}  // namespace

void add_compare_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "compare", "Compare campaigns or settings, and test whether any is worse than the first",
              add_compare_options, compare_command, chosen);
}

}  // namespace riskway
