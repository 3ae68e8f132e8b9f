#pragma once

// The heat map has the warm colours, so everything on top of it is cool or grey. Each has a dark theme's value, and
// then a light one's.

#include <array>

#include "sim/render/canvas/canvas.hpp"

namespace riskway::render::theme {

inline constexpr Colour ground{0x11161D, 0xFFFFFF};
inline constexpr Colour grid{0x1B222C, 0xEDF0F3};
inline constexpr Colour pavement{0x272E39, 0xE6E9ED};
inline constexpr Colour kerb{0x687385, 0x8A94A3};
inline constexpr Colour marking{0x566071, 0xA4ADBA};
inline constexpr Colour wall{0x333C4A, 0xC3CAD4};
inline constexpr Colour wall_edge{0x8793A6, 0x5B6675};
inline constexpr Colour panel{0x0A0D12, 0xFFFFFF};
inline constexpr Colour text{0xE8ECF2, 0x1C2430};
inline constexpr Colour quiet_text{0x939EAF, 0x5B6675};
inline constexpr Colour ego{0x3DDCF5, 0x0089B8};
inline constexpr Colour route{0x7C9CFF, 0x4A63D0};
inline constexpr Colour reverse_route{0xE08CF0, 0xA63CBA};
inline constexpr Colour rejected{0xB4BECC, 0x6B7685};
inline constexpr Colour good{0x5BE39B, 0x14894A};
inline constexpr Colour goal_area{0x2E4747, 0xCFEBDB};
inline constexpr Colour bad{0xFF6B6B, 0xD12F2F};
inline constexpr Colour notice{0xFFCF5C, 0x9A6A00};
inline constexpr Colour sight{0x8CE0D0, 0x0C8570};
inline constexpr Colour hidden{0xA98BFF, 0x7048E8};
inline constexpr Colour risk{0xF58B57, 0xD5601C};

/// Indexed by ActorType.
inline constexpr std::array<Colour, 7> actors{{{0xC5D0E0, 0x566377},
                                               {0x8FA9E8, 0x3B559C},
                                               {0xA5E8B8, 0x2E7D4A},
                                               {0xFFFFFF, 0x1C2430},
                                               {0xC2B59B, 0x7D6F52},
                                               {0x7FC4D6, 0x2C6F80},
                                               {0xD3B8F0, 0x7650A0}}};

/// Indexed by SignalColour, without `off`.
inline constexpr std::array<Colour, 3> signals{{{0xFF4D4D}, {0xFFD23F}, {0x3DDC84}}};
inline constexpr Colour stop_sign{0xD93636};

}  // namespace riskway::render::theme
