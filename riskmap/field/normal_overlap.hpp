#pragma once

// What an overlap map holds, in closed form, for a normal density whose axes are the shape's.

#include <array>
#include <cmath>
#include <numbers>

#include "riskmap/field/overlap_quads.hpp"
#include "riskmap/simd/overlap_kernel.hpp"

namespace riskway {

struct NormalOverlap {
  std::array<OverlapStrip, 3> strips;  ///< of the shape
  Eigen::Array2d spread;               ///< m
};

/// It at four points, which are in metres from the density's mean. Each strip adds a product of two intervals' masses.
class NormalPatch {
 public:
  NormalPatch(const NormalOverlap& overlap, const Quad& x, const Quad& y) : overlap_(overlap), x_(x), y_(y) {}

  [[nodiscard]] Quad value() const { return summed(false).value; }
  [[nodiscard]] QuadJet2 jet() const { return summed(true); }

 private:
  /// The mass within `half` of each point, and its first two derivatives.
  static std::array<Quad, 3> interval(const Quad& at, double half, double spread, bool has_slopes) {
    std::array<Quad, 3> jet{};
    for (int k = 0; k < 4; ++k) {
      for (const double side : {1.0, -1.0}) {
        const double z = (at[k] + side * half) / spread;
        jet[0][k] += side * std::erf(z / std::numbers::sqrt2) / 2;
        if (!has_slopes) continue;
        const double slope = side * std::exp(-z * z / 2) / (std::sqrt(2 * pi) * spread);
        jet[1][k] += slope;
        jet[2][k] -= slope * z / spread;
      }
    }
    return jet;
  }

  [[nodiscard]] QuadJet2 summed(bool has_slopes) const {
    QuadJet2 sum;
    std::array<Quad, 3> inner{};
    for (const auto& [half_length, half_width] : overlap_.strips) {
      const std::array<Quad, 3> x = interval(x_, half_length, overlap_.spread.x(), has_slopes);
      const std::array<Quad, 3> outer = interval(y_, half_width, overlap_.spread.y(), has_slopes);
      const std::array<Quad, 3> y{outer[0] - inner[0], outer[1] - inner[1], outer[2] - inner[2]};
      inner = outer;
      sum = {sum.value + x[0] * y[0], sum.x + x[1] * y[0],  sum.y + x[0] * y[1],
             sum.xx + x[2] * y[0],    sum.xy + x[1] * y[1], sum.yy + x[0] * y[2]};
    }
    return sum;
  }

  const NormalOverlap& overlap_;
  Quad x_;
  Quad y_;
};

inline NormalPatch patch_of(const NormalOverlap& overlap, const Quad& x, const Quad& y) { return {overlap, x, y}; }

}  // namespace riskway
