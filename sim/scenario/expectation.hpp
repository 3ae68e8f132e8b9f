#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace riskway {

using MetricValue = std::variant<double, std::int64_t, std::string, bool>;

/// What a metric should be. Bounds are strict.
struct Expectation {
  std::string key;
  std::optional<MetricValue> equals;
  std::optional<double> above;
  std::optional<double> below;
  std::vector<std::string> one_of{};  ///< if there are any, it must be one of these texts

  /// Whether it names that text as a value to have.
  [[nodiscard]] bool accepts(std::string_view text) const {
    return equals == MetricValue(std::string(text)) || std::ranges::count(one_of, text) > 0;
  }
};

}  // namespace riskway
