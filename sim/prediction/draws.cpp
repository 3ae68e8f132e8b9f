#include "sim/prediction/draws.hpp"

#include <boost/math/special_functions/erf.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <numbers>
#include <utility>

// The standard's distributions and shuffle differ between implementations; its engines and Boost's do not.

namespace riskway {

std::mt19937_64 random_stream(std::uint64_t seed, std::string_view purpose, std::string_view actor) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  const auto mix = [&hash](std::uint64_t byte) { hash = (hash ^ byte) * 0x100000001b3; };
  for (unsigned shift = 0; shift < 64; shift += 8) mix((seed >> shift) & 0xffU);
  for (const std::string_view text : {purpose, actor}) {
    for (const char letter : text) mix(static_cast<unsigned char>(letter));
    mix(0);
  }
  return std::mt19937_64(hash);
}

double normal_quantile(double share) {
  const auto in_doubles = boost::math::policies::make_policy(boost::math::policies::promote_double<false>());
  return std::numbers::sqrt2 * boost::math::erf_inv(2 * share - 1, in_doubles);
}

double draw_uniform(std::mt19937_64& stream) { return (static_cast<double>(stream() >> 12U) + 0.5) * 0x1p-52; }

StratifiedDraws::StratifiedDraws(std::uint64_t seed, int count, int columns) : count_(count) {
  std::vector<float> column(count);
  for (int k = 0; k < count; ++k) column[k] = static_cast<float>(normal_quantile((k + 0.5) / count));
  std::mt19937_64 stream = random_stream(seed, "prediction strata", "");
  for (int made = 0; made < columns; ++made) {
    for (int k = count - 1; k > 0; --k) {
      std::swap(column[k], column[boost::random::uniform_int_distribution<int>(0, k)(stream)]);
    }
    for (int copy = 0; copy < 2; ++copy) values_.insert(values_.end(), column.begin(), column.end());
  }
}

void StratifiedDraws::deal(std::mt19937_64& stream, std::span<const float*> columns) const {
  const boost::random::uniform_int_distribution<int> start(0, count_ - 1);
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = &values_.at(2 * k * count_ + start(stream));
}

}  // namespace riskway
