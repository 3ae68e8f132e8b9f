#pragma once

#include <set>

#include "sim/formats/xml/element.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// Adds a road's crosswalks to the network, and its solid objects as obstacles. Throws InputError.
/// The names of those that are taken for paint go to `flat_objects`.
void read_objects(const Element& element, const Road& road, Network& network, std::set<std::string>& flat_objects);

}  // namespace riskway::opendrive
