#include "sim/metrics/expectations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

/// NaN for text and truth values, which no comparison then accepts.
double number_in(const MetricValue& value) {
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  const auto* number = std::get_if<double>(&value);
  return number != nullptr ? *number : std::numeric_limits<double>::quiet_NaN();
}

std::string shown(const MetricValue& value) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "true" : "false";
  const auto* text = std::get_if<std::string>(&value);
  return text != nullptr ? fmt::format("'{}'", *text) : fmt::format("{:.10g}", number_in(value));
}

bool holds(const Expectation& expectation, const MetricValue& actual) {
  constexpr double rounding = 1e-9;
  const double number = number_in(actual);
  const bool equal = !expectation.equals || *expectation.equals == actual ||
                     std::abs(number_in(*expectation.equals) - number) <= rounding;
  return equal && (!expectation.above || number > *expectation.above) &&
         (!expectation.below || number < *expectation.below);
}

std::string wanted(const Expectation& expectation) {
  std::vector<std::string> parts;
  if (expectation.equals) parts.push_back(shown(*expectation.equals));
  if (expectation.above) parts.push_back("above " + shown(*expectation.above));
  if (expectation.below) parts.push_back("below " + shown(*expectation.below));
  return fmt::format("{}", fmt::join(parts, " and "));
}

}  // namespace

std::vector<std::string> unmet_expectations(std::span<const Expectation> expectations,
                                            std::span<const Metric> metrics) {
  std::vector<std::string> unmet;
  for (const Expectation& expectation : expectations) {
    const auto metric = std::ranges::find(metrics, expectation.key, &Metric::key);
    if (metric != metrics.end() && holds(expectation, metric->value)) continue;
    unmet.push_back(fmt::format("{} should be {} but is {}", expectation.key, wanted(expectation),
                                metric != metrics.end() ? shown(metric->value) : "not in the summary"));
  }
  return unmet;
}

}  // namespace riskway
