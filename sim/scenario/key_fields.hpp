#pragma once

// Shorthands for declaring keys.

#include <fmt/format.h>

#include "sim/scenario/keys.hpp"

namespace riskway::key_fields {

inline NumberField number(double& value, double lowest, double highest) { return {&value, lowest, highest}; }
inline NumberField angle(double& value, double lowest, double highest) { return {&value, lowest, highest, degree}; }
inline IntegerField<int> integer(int& value, int lowest, int highest) { return {&value, lowest, highest}; }

template <class Enum>
ChoiceField choice(Enum& value, std::span<const std::string_view> names) {
  static_assert(sizeof(Enum) == 1);
  return {reinterpret_cast<std::uint8_t*>(&value), names};
}

inline void append(std::vector<Setting>& all, std::string_view table, const std::vector<Setting>& more) {
  for (const Setting& setting : more) {
    all.push_back(setting);
    all.back().key = fmt::format("{}.{}", table, setting.key);
  }
}

}  // namespace riskway::key_fields
