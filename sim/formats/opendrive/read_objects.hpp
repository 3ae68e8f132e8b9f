#pragma once

#include "sim/formats/xml/element.hpp"
#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// Adds a road's crosswalks to the network, and its solid objects as obstacles. Throws InputError.
void read_objects(const Element& element, const Road& road, Network& network);

}  // namespace riskway::opendrive
