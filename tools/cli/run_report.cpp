#include "tools/cli/run_report.hpp"

#include <fmt/format.h>

#include "sim/log/run_folder.hpp"
#include "sim/render/report/report.hpp"
#include "tools/cli/command.hpp"

namespace riskway {

void warn_if_unfinished(const RunLog& log) {
  if (log.summary) return;
  print_warnings(
      {fmt::format("the log has no end; it is shown up to its last whole cycle, at {:.1f} s", log.end_time())});
}

std::string write_run_report(const std::string& folder) {
  RunLog log(folder);
  const std::filesystem::path file = std::filesystem::path(folder) / report_file;
  render::write_report(log, file);
  warn_if_unfinished(log);
  return std::filesystem::absolute(file).lexically_normal().string();
}

}  // namespace riskway
