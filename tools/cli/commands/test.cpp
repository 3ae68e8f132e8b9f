#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>

#include "sim/base/file_lock.hpp"
#include "sim/base/input.hpp"
#include "sim/base/output_file.hpp"
#include "sim/experiments/regression/baseline.hpp"
#include "sim/experiments/regression/cases.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"
#include "tools/cli/run_report.hpp"

namespace riskway {
namespace {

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

void print_case(const CaseResult& result, std::size_t name_width) {
  constexpr std::array<std::string_view, 4> verdicts{"ok", "FAILED", "CRASHED", "INVALID"};
  const auto shown = [&](double value, std::string_view unit) {
    return result.has_run() && !std::isnan(value) ? fmt::format("{:.2f} {}", value, unit) : "-";
  };
  std::cout << fmt::format("{:<8} {:<{}}  {:<9} {:>9} {:>10} {:>7.1f} s\n",
                           verdicts.at(static_cast<std::size_t>(result.verdict)), result.file.string(), name_width,
                           result.has_run() ? result.outcome : "-", shown(result.time, "s"),
                           shown(result.min_clearance, "m"), result.seconds);
  const auto detail = [](std::string_view line) { std::cout << fmt::format("{:<11}{}\n", "", line); };
  std::ranges::for_each(result.problems, detail);
  std::ranges::for_each(result.notes, detail);
  if (result.verdict != Verdict::passed) detail("repeat: " + result.repeat);
  std::cout.flush();
}

/// A run that crashed has one too, up to its last whole cycle.
void add_report(CaseResult& result) {
  if (result.verdict != Verdict::failed && result.verdict != Verdict::crashed) return;
  try {
    result.notes.push_back("report: " + write_run_report(result.folder));
  } catch (const std::exception& error) {
    result.notes.push_back(fmt::format("no report: {}", error.what()));
  }
}

SuiteOptions suite_options(const TestArguments& arguments) {
  SuiteOptions options{program_path(), program_name(),         arguments.run.scenario.programs.options(),
                       arguments.out,  arguments.workers.jobs, arguments.workers.timeout};
  options.baseline = arguments.baseline.value_or("");
  const auto pass_on = [&](const char* flag, const std::string& value) {
    options.arguments.insert(options.arguments.end(), {flag, value});
  };
  for (const std::string& argument : arguments.run.scenario.overrides) pass_on("--set", argument);
  if (arguments.run.scenario.seed) pass_on("--seed", *arguments.run.scenario.seed);
  if (arguments.run.vector_target != "auto") pass_on("--vector-target", arguments.run.vector_target);
  if (arguments.run.scenario.draw) options.arguments.emplace_back("--draw");
  return options;
}

ExitStatus test_command(const TestArguments& arguments) {
  const auto began = std::chrono::steady_clock::now();
  pin_named_vector_target(arguments.run.vector_target);
  const auto [files, warnings] = find_cases(arguments.paths);
  print_warnings(warnings);
  std::optional<Baseline> baseline;
  if (arguments.baseline) baseline.emplace(*arguments.baseline, arguments.update);
  if (arguments.junit && !is_replaceable(*arguments.junit, "<?xml version=\"1.0\"?>\n<testsuites name=\"riskway\"")) {
    throw InputError(fmt::format("{} is not a test report, and would be lost; choose another file", *arguments.junit));
  }
  make_folder(arguments.out);
  // Each run's folder is read again for the baseline and the report, so no other suite may replace it meanwhile.
  FileLock lock(arguments.out, FileLock::Mode::if_free);
  if (!lock.is_held()) {
    std::cerr << fmt::format("waiting for another command that is writing to {}\n", arguments.out);
    lock = FileLock(arguments.out, FileLock::Mode::wait);
  }

  std::size_t name_width = 8;
  for (const std::filesystem::path& file : files) name_width = std::max(name_width, file.string().size());
  std::cout << fmt::format("{:<8} {:<{}}  {:<9} {:>9} {:>10} {:>9}\n", "", "scenario", name_width, "outcome", "time",
                           "clearance", "took");
  const std::vector<CaseResult> results = run_suite(files, suite_options(arguments), [&](CaseResult& result) {
    if (baseline) arguments.update ? baseline->record(result) : baseline->compare(result);
    if (arguments.reports) add_report(result);
    print_case(result, name_width);
  });

  const auto count = [&](Verdict verdict) { return std::ranges::count(results, verdict, &CaseResult::verdict); };
  std::cout << fmt::format(
      "\n{} of {} passed in {:.1f} s. The runs are in {}.\n", count(Verdict::passed), results.size(),
      std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(), arguments.out);
  if (arguments.junit) write_file(*arguments.junit, junit_document(results));
  if (baseline && arguments.update) {
    baseline->save();
    std::cout << fmt::format("Recorded {} in {}.\n", std::ranges::count_if(results, &CaseResult::has_run),
                             arguments.baseline.value_or(""));
  }
  if (count(Verdict::invalid) > 0) return ExitStatus::bad_input;
  return count(Verdict::passed) == std::ssize(results) ? ExitStatus::success : ExitStatus::unmet_expectation;
}

}  // namespace

void add_test_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "test", "Run scenarios as regression tests", add_test_options, test_command, chosen);
}

}  // namespace riskway
