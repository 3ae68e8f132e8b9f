#pragma once

#include <toml++/toml.h>

#include "sim/scenario/actor.hpp"

namespace riskway {

/// Fills in the keys that put the ego in the place of a recorded road user, from time 0 on, as far as the document does
/// not give them. Throws InputError if that one goes nowhere.
void take_place_of(const Actor& recorded, toml::table& document);

}  // namespace riskway
