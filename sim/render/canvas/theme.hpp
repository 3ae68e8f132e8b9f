#pragma once

// The heat map has the warm colours, so everything on top of it is cool or grey.

#include <array>

#include "sim/render/canvas/canvas.hpp"

namespace riskway::render::theme {

inline constexpr Colour ground{0x11161D};
inline constexpr Colour grid{0x1B222C};
inline constexpr Colour pavement{0x272E39};
inline constexpr Colour kerb{0x687385};
inline constexpr Colour marking{0x566071};
inline constexpr Colour wall{0x333C4A};
inline constexpr Colour wall_edge{0x8793A6};
inline constexpr Colour panel{0x0A0D12};
inline constexpr Colour text{0xE8ECF2};
inline constexpr Colour quiet_text{0x939EAF};
inline constexpr Colour ego{0x3DDCF5};
inline constexpr Colour route{0x7C9CFF};
inline constexpr Colour reverse_route{0xE08CF0};
inline constexpr Colour rejected{0xB4BECC};
inline constexpr Colour good{0x5BE39B};
inline constexpr Colour goal_area{0x2E4747};
inline constexpr Colour bad{0xFF6B6B};
inline constexpr Colour notice{0xFFCF5C};
inline constexpr Colour hidden{0xA98BFF};
inline constexpr Colour risk{0xF58B57};

/// Indexed by ActorType.
inline constexpr std::array<Colour, 7> actors{
    {{0xC5D0E0}, {0x8FA9E8}, {0xA5E8B8}, {0xFFFFFF}, {0xC2B59B}, {0x7FC4D6}, {0xD3B8F0}}};

/// Indexed by SignalColour, without `off`.
inline constexpr std::array<Colour, 3> signals{{{0xFF4D4D}, {0xFFD23F}, {0x3DDC84}}};
inline constexpr Colour stop_sign{0xD93636};

}  // namespace riskway::render::theme
