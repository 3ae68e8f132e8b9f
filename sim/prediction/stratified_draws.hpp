#pragma once

#include <cstdint>
#include <random>
#include <span>
#include <vector>

namespace riskway {

/// A Latin hypercube of standard normal numbers: every column holds the same `count` quantiles in its own order.
/// An actor reads each column from its own starting point, the same in every cycle, so its maps do not flicker.
class StratifiedDraws {
 public:
  StratifiedDraws(std::uint64_t seed, int count, int columns);

  [[nodiscard]] int count() const { return count_; }

  /// Points each of `columns`, as many as were made, at `count()` numbers.
  void deal(std::mt19937_64& stream, std::span<const float*> columns) const;

 private:
  int count_;
  std::vector<float> values_;  // each column twice in a row, so that it can be read from anywhere
};

}  // namespace riskway
