#include "planner/base/random.hpp"

#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>

// The standard's distributions and shuffle differ between implementations; its engines and Boost's do not.

namespace riskway {
namespace {

std::uint64_t stream_seed(std::uint64_t seed, std::string_view purpose, std::string_view actor) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  const auto mix = [&hash](std::uint64_t byte) { hash = (hash ^ byte) * 0x100000001b3; };
  for (unsigned shift = 0; shift < 64; shift += 8) mix((seed >> shift) & 0xffU);
  for (const std::string_view text : {purpose, actor}) {
    for (const char letter : text) mix(static_cast<unsigned char>(letter));
    mix(0);
  }
  return hash;
}

}  // namespace

std::mt19937_64 random_stream(std::uint64_t seed, std::string_view purpose, std::string_view actor) {
  return std::mt19937_64(stream_seed(seed, purpose, actor));
}

ShortStream::ShortStream(std::uint64_t seed, std::string_view purpose, std::string_view actor)
    : state_(stream_seed(seed, purpose, actor)) {}

double normal_quantile(double share) {
  const auto in_doubles = boost::math::policies::make_policy(boost::math::policies::promote_double<false>());
  return std::numbers::sqrt2 * boost::math::erf_inv(2 * share - 1, in_doubles);
}

double normal_share(double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }

// Shares near 0 keep their digits, and those near 1 do not, so it works in the lower tail.
double truncated_normal_quantile(double share, double low, double high) {
  if (low > 0) return -truncated_normal_quantile(1 - share, -high, -low);
  const double below = std::lerp(normal_share(low), normal_share(high), share);
  if (below <= 0 || below >= 1) return high;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * below);
}

}  // namespace riskway
