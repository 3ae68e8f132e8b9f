#include <fmt/format.h>

#include <iostream>

#include "bench/paper/documents.hpp"
#include "bench/paper/findings.hpp"
#include "tools/commands.hpp"

namespace riskway {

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

}  // namespace riskway
