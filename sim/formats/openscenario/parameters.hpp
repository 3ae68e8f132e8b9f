#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sim/storyboard/action.hpp"

namespace riskway::openscenario {

/// The parameters that an element sees. Values are kept as text, as attributes are.
struct Scope {
  std::map<std::string, std::string, std::less<>> values;
  std::shared_ptr<const Scope> outer;

  /// Throws std::invalid_argument if there is none of this name.
  [[nodiscard]] const std::string& at(std::string_view name) const;
};

/// What `$NAME` or `${EXPRESSION}` stands for, or any other text as it is. Throws std::invalid_argument.
std::string resolved(std::string_view text, const Scope& scope);

/// A finite number, or 1 and 0 for true and false.
std::optional<double> number_in(std::string_view text);

/// That number, or else the text.
storyboard::Value value_in(const std::string& text);

/// A value for a parameter, and where it was given.
struct Assignment {
  std::string value;
  std::string origin;
};
using Assignments = std::map<std::string, Assignment>;

}  // namespace riskway::openscenario
