#pragma once

#include <cstdint>
#include <random>
#include <string_view>

namespace riskway {

/// The random stream of one (seed, purpose, actor). No stream depends on which others are in use.
std::mt19937_64 random_stream(std::uint64_t seed, std::string_view purpose, std::string_view actor);

/// SplitMix64, for the same (seed, purpose, actor). It takes no time to start, so it suits streams of a few numbers.
class ShortStream {
 public:
  ShortStream(std::uint64_t seed, std::string_view purpose, std::string_view actor);

  std::uint64_t operator()() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30U)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31U);
  }

 private:
  std::uint64_t state_;
};

/// The standard normal number below which `share` of all lie.
double normal_quantile(double share);
/// The same among those from `low` to `high`, however far out these lie.
double truncated_normal_quantile(double share, double low, double high);
/// The share of standard normal numbers below `x`.
double normal_share(double x);

/// Strictly between 0 and 1. Like the next, it takes one number from the stream and is the same everywhere.
template <class Stream>
double draw_uniform(Stream& stream) {
  return (static_cast<double>(stream() >> 12U) + 0.5) * 0x1p-52;
}
inline double draw_normal(std::mt19937_64& stream) { return normal_quantile(draw_uniform(stream)); }

}  // namespace riskway
