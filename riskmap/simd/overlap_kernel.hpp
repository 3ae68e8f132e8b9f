#pragma once

#include <span>

namespace riskway {

/// One axis of a convolution: uniform B-splines of unit integral go in, samples at equal steps come out (m).
struct OverlapAxis {
  int degree = 3;
  int inputs = 0;
  float input_spacing = 0;
  float function_width = 0;  ///< the knot spacing that shapes each input function; at least `input_spacing`
  int outputs = 0;
  float output_spacing = 0;  ///< inputs and outputs are both centred on 0
};

/// The points with |x| <= half_length and inner < |y| <= outer, where inner is the previous strip's outer, or 0.
struct OverlapStrip {
  float half_length = 0;
  float outer = 0;
};

/// Integrates a tensor spline over the strips, centred on each output point in turn. A strip is separable, so this is
/// two small matrix products a strip. `masses` has x running fastest, as has `result`, whose rows are `stride` apart.
void integrate_strips(const OverlapAxis& x, const OverlapAxis& y, std::span<const OverlapStrip> strips,
                      const float* masses, float* result, int stride);

}  // namespace riskway
