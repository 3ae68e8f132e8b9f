#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <span>
#include <string>

namespace riskway {

/// Parses a TOML file and applies "KEY=VALUE" overrides. Every node remembers where it came from. Throws InputError.
///
/// A key may pass through an array of tables by a table's id, as in `actor.parked.speed`. A value that is not TOML is
/// taken as text.
toml::table load_document(const std::filesystem::path& file, std::span<const std::string> overrides);

/// "file:line", or the `--set` argument that gave the node.
std::string origin_of(const toml::node& node);

}  // namespace riskway
