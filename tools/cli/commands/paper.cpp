#include <fmt/format.h>

#include <iostream>

#include "sim/paper/documents.hpp"
#include "sim/paper/findings.hpp"
#include "tools/cli/commands/commands.hpp"

namespace riskway {
namespace {

struct PaperArguments {
  std::string out;
  int starts = 100;
  std::uint32_t seed = 1;
};

void add_paper_options(CLI::App& command, PaperArguments& arguments) {
  command.add_option("--out", arguments.out, "The folder for report.html and results.json")
      ->type_name("DIR")
      ->required();
  command.add_option("--starts", arguments.starts, "Sampled starts for each weight set")
      ->type_name("N")
      ->check(CLI::Range(2, 100'000).description(""))
      ->capture_default_str();
  command.add_option("--seed", arguments.seed, "Of the starts and the sampled PMFs")
      ->type_name("N")
      ->capture_default_str();
}

ExitStatus paper_command(const PaperArguments& arguments) {
  const std::filesystem::path folder = arguments.out;
  paper::prepare_study_folder(folder);
  const auto show_progress = [](std::string_view part) { std::cerr << part << '\n'; };
  const Occupancy car = paper::propagated_car();
  const paper::Study study =
      paper::run_study(car, paper::test_cases(car), {arguments.starts, arguments.seed, show_progress});
  paper::write_study(folder, study);
  for (const paper::Finding& finding : paper::findings_of(study)) {
    std::cout << fmt::format("{:<16} {} of {}  {}\n", finding.verdict(), finding.held(), finding.checks.size(),
                             finding.claim);
  }
  std::cout << fmt::format("\nTook {:.0f} s. Open {}\n", study.seconds, (folder / paper::report_file).string());
  return ExitStatus::success;
}

}  // namespace

void add_paper_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "paper", "Repeat the paper's study, and write a report", add_paper_options, paper_command, chosen);
}

}  // namespace riskway
