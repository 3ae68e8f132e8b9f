#pragma once

#include <string>
#include <string_view>

#include "sim/metrics/summary.hpp"

namespace riskway {

/// The summary as people read it.
std::string summary_text(const Summary& summary, std::string_view folder);

}  // namespace riskway
