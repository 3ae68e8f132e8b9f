#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "riskmap/intensity_map.hpp"

namespace riskway {

/// The newest format of saved maps that this version reads.
inline constexpr int map_format = 1;

/// Throws InputError if `file` exists and holds anything but saved maps. Call it before the work that makes the maps.
void check_map_file_replaceable(const std::filesystem::path& file);

/// Saves one obstacle, a map for each of its manoeuvres, as JSON that reads back exactly.
/// Throws as the check above does, and std::runtime_error if writing fails.
void write_map_file(const std::filesystem::path& file, std::span<const IntensityMap> maps);

/// Throws InputError, which names the entry at fault.
std::vector<IntensityMap> read_map_file(const std::filesystem::path& file);

}  // namespace riskway
