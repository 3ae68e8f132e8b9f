#pragma once

#include <filesystem>

#include "sim/map/opendrive/network.hpp"

namespace riskway::opendrive {

/// Throws InputError.
Network read_network(const std::filesystem::path& file);

}  // namespace riskway::opendrive
