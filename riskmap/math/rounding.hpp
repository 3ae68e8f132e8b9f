#pragma once

#include <bit>
#include <cstdint>

namespace riskway {

/// The nearest number with `bits` binary digits after the leading one. It is off by a share of at most 2^-(bits + 1).
inline double rounded_to_bits(double value, unsigned bits) {
  const std::uint64_t last = std::uint64_t{1} << (52 - bits);
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(value) + last / 2) & ~(last - 1));
}

}  // namespace riskway
