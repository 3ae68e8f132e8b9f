#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sim/base/input.hpp"
#include "sim/expression/expression.hpp"
#include "sim/scenario/keys.hpp"

namespace riskway {

/// Where each id was first given.
using IdOrigins = std::map<std::string, std::string>;

/// A table of the document, its dotted name, which is empty for the root, and what its expressions may refer to.
struct NamedTable {
  enum class Others : std::uint8_t { ignored };

  const toml::table& table;
  std::string name;
  const ExpressionScope& scope;
  const toml::table* parent = nullptr;  ///< of a subtable

  [[nodiscard]] bool has(std::string_view key) const { return static_cast<bool>(table.at_path(key)); }

  /// An error about `key`, placed at that key or, if it is absent, at the nearest table round it.
  [[nodiscard]] InputError error(std::string_view key, std::string_view problem) const;

  /// Stores the value of each setting that is given. Refuses a missing required key, a wrong type, a value out of
  /// range, and any key that is neither a setting nor one of `read_elsewhere`.
  void read(const std::vector<Setting>& settings, std::span<const std::string> read_elsewhere = {}) const;
  void read(const std::vector<Setting>& settings, Others others) const;

  [[nodiscard]] std::optional<NamedTable> subtable(const std::string& key) const;
  /// Those of a list of tables. A single table is a list of one.
  [[nodiscard]] std::vector<NamedTable> subtables(const std::string& key) const;

  /// The file that a text names.
  [[nodiscard]] std::filesystem::path file(std::string_view key) const;

  /// Refuses this table's id if another has it.
  void claim_id(const std::string& id, IdOrigins& origins) const;

  /// Refuses a text that is none of the ids.
  void check_reference(std::string_view key, std::string_view kind, std::span<const std::string> ids) const;
};

/// What is left of importing a file of another format once the scenario's own keys have been read.
using FinishImport = std::function<void(const NamedTable& root, Scenario&)>;

/// An error about the value `node` of `key`.
InputError error_at(const toml::node& node, std::string_view key, std::string_view problem);

/// "text", "a list" and so on, for messages.
std::string_view kind_of(const toml::node& node);

/// A finite number, written whole or not, or as an expression of the parameters. Throws InputError.
double finite_number(const toml::node& node, std::string_view key, const ExpressionScope& scope);

/// Throws InputError.
bool truth_of(const toml::node& node, std::string_view key);

/// The choice that the text names, ignoring case. Throws InputError.
std::string one_of(const toml::node& node, std::string_view key, std::span<const std::string> choices);

}  // namespace riskway
