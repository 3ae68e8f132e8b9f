#pragma once

// Four doubles in one register, for code that is written once and compiled for two instruction sets.

#include <cstring>

namespace riskway {

/// The compiler's own vector type. It belongs on the stack: its alignment differs between instruction sets.
using Quad = double __attribute__((vector_size(4 * sizeof(double))));

inline Quad load_quad(const double* from) {
  Quad quad;
  std::memcpy(&quad, from, sizeof quad);
  return quad;
}

inline void store_quad(const Quad& quad, double* to) { std::memcpy(to, &quad, sizeof quad); }

inline double least_of(const Quad& quad) {
  const Quad swapped = __builtin_shufflevector(quad, quad, 2, 3, 0, 1);
  const Quad pairs = quad < swapped ? quad : swapped;
  return pairs[0] < pairs[1] ? pairs[0] : pairs[1];
}

/// Whether the vector target is AVX2 or wider.
bool has_wide_vectors();

#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
template <class Work>
[[gnu::flatten, gnu::target("avx2,fma")]] auto with_avx2(const Work& work) {
  return work();
}

/// Calls `work`, which is compiled once more for AVX2 with all that can be inlined into it.
template <class Work>
auto vectorised(const Work& work) {
  return has_wide_vectors() ? with_avx2(work) : work();
}
#else
template <class Work>
auto vectorised(const Work& work) {
  return work();
}
#endif

}  // namespace riskway
