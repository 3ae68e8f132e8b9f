#pragma once

#include <optional>
#include <span>
#include <string>

#include "sim/scenario/actor.hpp"

namespace riskway {

/// If the road users of a type move faster or slower than such ones do, a warning that names the likeliest unit or
/// frame rate. `frame_rate` is the one that they were read with, or 0 if they had times.
std::optional<std::string> implausible_speeds(std::span<const Actor> actors, double frame_rate, double scale);

/// In words, if the speeds that a file states are not those at which its road users move.
std::optional<std::string> belied_speeds(std::span<const Actor> actors);

/// Replaces headings that the moves belie, and then says so.
std::optional<std::string> mend_headings(std::span<Actor> actors);

}  // namespace riskway
