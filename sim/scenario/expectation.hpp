#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

namespace riskway {

using MetricValue = std::variant<double, std::int64_t, std::string, bool>;

/// What a metric should be. Bounds are strict.
struct Expectation {
  std::string key;
  std::optional<MetricValue> equals;
  std::optional<double> above;
  std::optional<double> below;
};

}  // namespace riskway
