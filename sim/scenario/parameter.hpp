#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace riskway {

enum class Spread : std::uint8_t { none, uniform, normal, values };

/// A named number of a scenario, and how it varies.
struct Parameter {
  std::string name;
  double value = 0;  ///< in this run
  Spread spread = Spread::none;
  std::vector<double> numbers;  ///< the bounds, the mean and standard deviation, or the values

  /// The value below which `share` of the draws lie, for 0 < share < 1. Listed values are equally likely.
  [[nodiscard]] double quantile(double share) const;
};

}  // namespace riskway
