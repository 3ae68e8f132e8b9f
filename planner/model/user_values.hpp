#pragma once

// Values that only a user's planner understands: its options, and what it tells about a cycle.

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace riskway {

struct UserEntry;
struct UserValue;

/// Values by name, in the order in which they were given.
struct UserTable {
  std::vector<UserEntry> entries;

  /// Null if there is none.
  [[nodiscard]] const UserValue* find(std::string_view name) const;
  void set(std::string_view name, UserValue value);

  // These return `otherwise` for a name that is absent, and throw std::invalid_argument for a value of another type.
  [[nodiscard]] double number(std::string_view name, double otherwise) const;
  [[nodiscard]] bool truth(std::string_view name, bool otherwise) const;
  [[nodiscard]] std::string text(std::string_view name, const std::string& otherwise) const;
};

/// Anything that JSON can hold.
struct UserValue
    : std::variant<std::monostate, bool, std::int64_t, double, std::string, std::vector<UserValue>, UserTable> {
  using variant::variant;
};

struct UserEntry {
  std::string name;
  UserValue value;
};

}  // namespace riskway
