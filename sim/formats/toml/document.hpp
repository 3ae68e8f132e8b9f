#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <span>
#include <string>

namespace riskway {

/// One file, as it is. Throws InputError.
toml::table parse_toml_file(const std::filesystem::path& file);

/// Refuses a document of no format or a newer one, whose keys would otherwise be blamed.
void check_format(const toml::table& document);

/// Applies "KEY=VALUE" overrides. Every node remembers where it came from. Throws InputError.
///
/// A key may pass through an array of tables by a table's id, as in `actor.parked.speed`. A value that is not TOML is
/// taken as text, and a table is merged into the one that is there. A parameter's name stands for `parameters.NAME`.
toml::table overridden(toml::table document, std::span<const std::string> overrides);

/// Parses text that extends nothing, as if it stood in `file`, and applies the overrides.
toml::table parse_document(std::string_view text, const std::filesystem::path& file,
                           std::span<const std::string> overrides);

/// "file:line", or the `--set` argument that gave the node.
std::string origin_of(const toml::node& node);

/// The path in a text node, taken from the file that has the node, or from the working folder for a `--set`.
std::filesystem::path file_named_by(const toml::node& node);

}  // namespace riskway
