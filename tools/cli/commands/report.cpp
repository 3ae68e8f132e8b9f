#include <fmt/format.h>

#include "tools/cli/commands/commands.hpp"
#include "tools/cli/run_report.hpp"

namespace riskway {
namespace {

void add_report_options(CLI::App& command, std::string& folder) {
  command.add_option("DIR", folder, "A run's folder")->required();
}

ExitStatus report_command(const std::string& folder) {
  std::cout << fmt::format("The report is {}\n", write_run_report(folder));
  return ExitStatus::success;
}

}  // namespace

void add_report_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "report", "Write report.html, with a player and plots, into a run's folder", add_report_options,
              report_command, chosen);
}

}  // namespace riskway
