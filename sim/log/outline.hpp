#pragma once

#include <vector>

#include "planner/model/observation.hpp"
#include "sim/log/run_log.hpp"

namespace riskway {

/// What a compact log keeps of a map: about five slices, the first and the last among them.
std::vector<OutlinePoint> outline_of(const Manoeuvre& manoeuvre);

}  // namespace riskway
