#pragma once

#include <string>

#include "sim/occupancy/fit_series.hpp"

namespace riskway {

/// What was fitted, what the searches found, and each slice's metrics, for a terminal.
std::string fit_text(const std::string& file, const Grid& grid, const FittedSeries& series);

}  // namespace riskway
