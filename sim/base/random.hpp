#pragma once

#include <cstdint>
#include <random>
#include <string_view>

namespace riskway {

/// The random stream of one (seed, purpose, actor). No stream depends on which others are in use.
std::mt19937_64 random_stream(std::uint64_t seed, std::string_view purpose, std::string_view actor);

/// The standard normal number below which `share` of all lie.
double normal_quantile(double share);

/// Strictly between 0 and 1. Like the next, it takes one number from the stream and is the same everywhere.
double draw_uniform(std::mt19937_64& stream);
inline double draw_normal(std::mt19937_64& stream) { return normal_quantile(draw_uniform(stream)); }

}  // namespace riskway
