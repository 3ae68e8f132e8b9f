#include "sim/base/random.hpp"

#include <boost/math/special_functions/erf.hpp>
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

}  // namespace riskway
