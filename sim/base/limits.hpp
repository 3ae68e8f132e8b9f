#pragma once

// The limits on what any input may state.

namespace riskway {

/// No coordinate is further from 0 (m). UTM's reach 1e7.
inline constexpr double max_coordinate = 1e8;
/// Nothing is faster (m/s).
inline constexpr double max_speed = 150;

}  // namespace riskway
