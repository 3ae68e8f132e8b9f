#pragma once

#include <cstdint>
#include <random>
#include <span>
#include <string_view>
#include <vector>

namespace riskway {

/// The random stream of one (seed, purpose, actor). No stream depends on which others are in use.
std::mt19937_64 random_stream(std::uint64_t seed, std::string_view purpose, std::string_view actor);

/// The standard normal number below which `share` of all lie.
double normal_quantile(double share);

/// Strictly between 0 and 1. Like the next, it takes one number from the stream and is the same everywhere.
double draw_uniform(std::mt19937_64& stream);
inline double draw_normal(std::mt19937_64& stream) { return normal_quantile(draw_uniform(stream)); }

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
