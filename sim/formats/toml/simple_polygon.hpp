#pragma once

#include <string_view>

#include "planner/geometry/area.hpp"

namespace riskway {

/// Why the corners, in either winding, are not those of a simple polygon, and what would do; empty if they are.
std::string_view why_not_simple(const Polygon& polygon);

}  // namespace riskway
