#pragma once

#include "planner/route/path_cost.hpp"

namespace riskway {

/// Smooths a path: it replaces stretches of it, long ones first, by cubic curves between their end poses wherever that
/// is cheaper and the body fits. The path's own ends stay.
void take_shortcuts(PathCost& cost, Path& path);

}  // namespace riskway
