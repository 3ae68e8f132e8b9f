#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace riskway {

struct FoundCases {
  std::vector<std::filesystem::path> files;
  std::vector<std::string> warnings;  ///< about what looks like a scenario, but cannot be run
};

/// The files, and the scenarios in and below the folders except those whose names start with _ or a dot, each once.
/// Symbolic links are followed, and campaigns' folders passed over. Throws InputError for a path that is missing or has
/// no scenario.
FoundCases find_cases(std::span<const std::string> paths, bool with_variation_files = false);

}  // namespace riskway
