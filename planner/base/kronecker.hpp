#pragma once

#include <array>
#include <cmath>

namespace riskway {

/// Coordinate `axis`, up to 6, of point `index` of a Kronecker sequence, which fills the unit cube evenly.
inline double kronecker(int index, int axis) {
  constexpr std::array<double, 7> primes{2, 3, 5, 7, 11, 13, 17};
  return std::fmod(index * std::sqrt(primes.at(axis)), 1.0);
}

}  // namespace riskway
