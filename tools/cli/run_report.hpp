#pragma once

#include <string>

#include "sim/log/run_log.hpp"

namespace riskway {

void warn_if_unfinished(const RunLog& log);

/// Writes the report into a run's folder, and returns its absolute path.
std::string write_run_report(const std::string& folder);

}  // namespace riskway
