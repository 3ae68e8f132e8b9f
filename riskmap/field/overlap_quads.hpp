#pragma once

// Reads an overlap map at four points at once. Points are in spans from the map's lower corner, and may be outside it.

#include <array>

#include "riskmap/field/overlap_map.hpp"
#include "riskmap/simd/quad.hpp"

namespace riskway {

/// A value at each of four points, with its derivatives in x and y.
struct QuadJet2 {
  Quad value{};
  Quad x{};
  Quad y{};
  Quad xx{};
  Quad xy{};
  Quad yy{};
};

/// The coefficients that four points read, and where the points are among them.
class QuadPatch {
 public:
  QuadPatch(const OverlapMap& map, const Quad& x, const Quad& y) : stride_(map.stride()) {
    const Indices first = span_of(x, map.spans().x(), share_x_) + map.stride() * span_of(y, map.spans().y(), share_y_);
    for (int k = 0; k < 4; ++k) corners_[k] = map.coefficients() + first[k];
  }

  [[nodiscard]] Quad value() const { return dot(values(share_x_), along_y(values(share_y_))); }

  [[nodiscard]] QuadJet2 jet() const {
    const Row level = along_y(values(share_y_));
    const Row slope = along_y(slopes(share_y_));
    const Row value_x = values(share_x_);
    const Row slope_x = slopes(share_x_);
    return {dot(value_x, level), dot(slope_x, level),
            dot(value_x, slope), dot(curvatures(share_x_), level),
            dot(slope_x, slope), dot(value_x, along_y(curvatures(share_y_)))};
  }

 private:
  using Indices = int __attribute__((vector_size(4 * sizeof(int))));
  using Row = std::array<Quad, 4>;

  static Quad widened(const float* from) { return Quad{from[0], from[1], from[2], from[3]}; }

  /// A point outside, or one that is not a number, goes onto the border, where the map and its derivatives are 0.
  static Indices span_of(const Quad& knot, double spans, Quad& share) {
    const Quad positive = knot > 0 ? knot : Quad{};
    const Quad inside = positive < spans ? positive : Quad{spans, spans, spans, spans};
    const Indices span = __builtin_convertvector(inside, Indices);
    share = inside - Quad{1.0 * span[0], 1.0 * span[1], 1.0 * span[2], 1.0 * span[3]};
    return span;
  }

  // The four uniform cubic B-splines on a span, and their derivatives, a share t of the way along it.
  static Row values(const Quad& t) {
    const Quad s = 1 - t;
    return {s * s * s * (1.0 / 6), 2.0 / 3 + t * t * (0.5 * t - 1), 2.0 / 3 + s * s * (0.5 * s - 1),
            t * t * t * (1.0 / 6)};
  }
  static Row slopes(const Quad& t) {
    const Quad s = 1 - t;
    return {-0.5 * (s * s), t * (1.5 * t - 2), s * (2 - 1.5 * s), 0.5 * (t * t)};
  }
  static Row curvatures(const Quad& t) { return {1 - t, 3 * t - 2, 1 - 3 * t, t}; }

  static Quad dot(const Row& a, const Row& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]; }

  /// Point k's four columns, each summed with its weights.
  [[nodiscard]] Quad columns_of(int k, const Row& weights) const {
    const float* first = corners_[k];
    return weights[0][k] * widened(first) + weights[1][k] * widened(first + stride_) +
           weights[2][k] * widened(first + 2 * stride_) + weights[3][k] * widened(first + 3 * stride_);
  }

  /// Those of all four points, transposed so that each point has a lane again.
  [[nodiscard]] Row along_y(const Row& weights) const {
    const Row sums{columns_of(0, weights), columns_of(1, weights), columns_of(2, weights), columns_of(3, weights)};
    const Quad even_low = __builtin_shufflevector(sums[0], sums[1], 0, 4, 2, 6);
    const Quad odd_low = __builtin_shufflevector(sums[0], sums[1], 1, 5, 3, 7);
    const Quad even_high = __builtin_shufflevector(sums[2], sums[3], 0, 4, 2, 6);
    const Quad odd_high = __builtin_shufflevector(sums[2], sums[3], 1, 5, 3, 7);
    return {__builtin_shufflevector(even_low, even_high, 0, 1, 4, 5),
            __builtin_shufflevector(odd_low, odd_high, 0, 1, 4, 5),
            __builtin_shufflevector(even_low, even_high, 2, 3, 6, 7),
            __builtin_shufflevector(odd_low, odd_high, 2, 3, 6, 7)};
  }

  std::ptrdiff_t stride_;
  Quad share_x_{};
  Quad share_y_{};
  std::array<const float*, 4> corners_{};
};

inline QuadPatch patch_of(const OverlapMap& map, const Quad& x, const Quad& y) { return {map, x, y}; }

}  // namespace riskway
