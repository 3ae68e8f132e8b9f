#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace riskway {

enum class Spread : std::uint8_t { none, uniform, normal, values, log_normal };

/// A named number of a scenario, and how it varies.
struct Parameter {
  std::string name;
  double value = 0;  ///< in this run
  Spread spread = Spread::none;
  std::vector<double> numbers;   ///< the bounds, the mean and standard deviation, the values, or the median and the
                                 ///< logarithm's deviation
  std::vector<double> bounds{};  ///< to which a normal or log-normal one is truncated; empty for none

  /// The value below which `share` of the draws lie, for 0 < share < 1. Listed values are equally likely.
  [[nodiscard]] double quantile(double share) const;
};

/// Gives, by a parameter's name, the share at which to take its quantile.
using ShareOf = std::function<double(const std::string&)>;

/// The one that `seed` draws.
double drawn_share(std::int64_t seed, const std::string& name);

}  // namespace riskway
