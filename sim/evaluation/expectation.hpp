#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace riskway {

using MetricValue = std::variant<double, std::int64_t, std::string, bool>;

/// One value of a run's summary, under its dotted key.
struct Metric {
  std::string key;
  MetricValue value;
};

/// What a metric should be. Bounds are strict.
struct Expectation {
  std::string key;
  std::optional<MetricValue> equals;
  std::optional<double> above;
  std::optional<double> below;
};

/// For each expectation that does not hold, a sentence with the expected and the actual value.
std::vector<std::string> unmet_expectations(std::span<const Expectation> expectations, std::span<const Metric> metrics);

}  // namespace riskway
