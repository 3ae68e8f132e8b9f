#pragma once

// The limits on what any input may state.

#include <cstdint>

namespace riskway {

/// No coordinate is further from 0 (m). UTM's reach 1e7.
inline constexpr double max_coordinate = 1e8;
/// Nothing is faster (m/s).
inline constexpr double max_speed = 150;
/// No floor plan has more cells, or more corners between its free cells and the others.
inline constexpr std::int64_t max_map_cells = 25'000'000;
inline constexpr std::int64_t max_map_corners = 1'000'000;

}  // namespace riskway
