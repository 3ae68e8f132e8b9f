#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <span>
#include <string>

namespace riskway {

/// The document of a TOML file with those that it extends, or the one that a file of another format stands for, with
/// the overrides applied. Throws InputError.
toml::table load_document(const std::filesystem::path& file, std::span<const std::string> overrides);

}  // namespace riskway
