#pragma once

#include <span>
#include <string>

#include "sim/scenario/scenario.hpp"

namespace riskway {

/// The text of solution.xml for a run whose states at each time step are `steps`.
std::string solution_document(const CommonRoadSource& source, std::span<const VehicleState> steps);

}  // namespace riskway
