#pragma once

#include <span>
#include <string>
#include <string_view>

#include "sim/scenario/scenario.hpp"

namespace riskway {

inline constexpr std::string_view solution_opening = "<?xml version=\"1.0\"?>\n<!-- A solution by riskway -->\n";

/// The text of solution.xml for a run whose states at each time step are `steps`.
std::string solution_document(const CommonRoadSource& source, std::span<const VehicleState> steps);

}  // namespace riskway
