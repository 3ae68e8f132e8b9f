#pragma once

#include <toml++/toml.h>

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sim/scenario/input.hpp"
#include "sim/scenario/settings.hpp"

namespace riskway {

/// A table of the document and its dotted name, which is empty for the root.
struct NamedTable {
  const toml::table& table;
  std::string name;

  [[nodiscard]] bool has(std::string_view key) const { return static_cast<bool>(table.at_path(key)); }

  /// An error about `key`, placed at that key or, if it is absent, at the nearest table round it.
  [[nodiscard]] InputError error(std::string_view key, std::string_view problem) const;

  /// Stores the value of each setting that is given. Refuses a missing required key, a wrong type, a value out of
  /// range, and any key that is neither a setting nor one of `read_elsewhere`.
  void read(const std::vector<Setting>& settings, std::span<const std::string> read_elsewhere = {}) const;
};

/// An error about the value `node` of `key`.
InputError error_at(const toml::node& node, std::string_view key, std::string_view problem);

/// "text", "a list" and so on, for messages.
std::string_view kind_of(const toml::node& node);

/// A finite number, written whole or not. Throws InputError.
double finite_number(const toml::node& node, std::string_view key);

/// The choice that the text names, ignoring case. Throws InputError.
std::string one_of(const toml::node& node, std::string_view key, std::span<const std::string> choices);

}  // namespace riskway
