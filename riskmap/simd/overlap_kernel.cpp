#include "riskmap/simd/overlap_kernel.hpp"

#include <algorithm>
#include <cstddef>

#include "riskmap/simd/vector_scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "riskmap/simd/overlap_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace riskway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::ScalableTag<float>;
using Vector = hn::Vec<Floats>;

/// The mass of the centred cardinal B-spline beyond u.
HWY_INLINE Vector mass_beyond(int degree, Vector u) {
  const Floats d;
  const Vector far = hn::Max(hn::Zero(d), hn::Sub(hn::Set(d, degree == 3 ? 2.0F : 1.5F), hn::Abs(u)));
  const Vector near = hn::Max(hn::Zero(d), hn::Sub(far, hn::Set(d, 1.0F)));
  const Vector far_power = hn::Mul(hn::Mul(far, far), degree == 3 ? hn::Mul(far, far) : far);
  const Vector near_power = hn::Mul(hn::Mul(near, near), degree == 3 ? hn::Mul(near, near) : near);
  const Vector tail = hn::Mul(hn::NegMulAdd(hn::Set(d, static_cast<float>(degree + 1)), near_power, far_power),
                              hn::Set(d, degree == 3 ? 1.0F / 24 : 1.0F / 6));
  return hn::IfThenElse(hn::Lt(u, hn::Zero(d)), hn::Sub(hn::Set(d, 1.0F), tail), tail);
}

/// The mass within `reach` of points that start at `first`, `spacing` apart; all in knot spacings from the function's
/// centre.
void tabulate_row(int degree, float first, float spacing, float reach, std::ptrdiff_t count, float* row) {
  const Floats d;
  for (std::ptrdiff_t k = 0; k < count; k += static_cast<std::ptrdiff_t>(hn::Lanes(d))) {
    const Vector apart =
        hn::Abs(hn::MulAdd(hn::Iota(d, static_cast<float>(k)), hn::Set(d, spacing), hn::Set(d, first)));
    hn::Store(hn::Sub(mass_beyond(degree, hn::Sub(apart, hn::Set(d, reach))),
                      mass_beyond(degree, hn::Add(apart, hn::Set(d, reach)))),
              d, row + k);
  }
}

/// table[input][output] = the mass of an input function within `reach` of an output point.
void tabulate(const OverlapAxis axis, float reach, std::ptrdiff_t padded, float* table) {
  const Floats d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  const float scale = 1 / axis.function_width;
  const auto first_point = [&](int input) {
    return (static_cast<float>(axis.inputs - 1 - 2 * input) * axis.input_spacing -
            static_cast<float>(axis.outputs - 1) * axis.output_spacing) *
           scale / 2;
  };
  if (axis.input_spacing != axis.output_spacing) {
    for (int input = 0; input < axis.inputs; ++input) {
      tabulate_row(axis.degree, first_point(input), axis.output_spacing * scale, reach * scale, padded,
                   table + input * padded);
    }
    return;
  }
  // With equal spacings every row is the same one, shifted.
  thread_local VectorScratch<float> scratch;
  float* row = scratch.reserve(padded + axis.inputs + lanes);
  tabulate_row(axis.degree, first_point(axis.inputs - 1), axis.output_spacing * scale, reach * scale,
               padded + axis.inputs - 1, row);
  for (int input = 0; input < axis.inputs; ++input) {
    for (std::ptrdiff_t k = 0; k < padded; k += lanes) {
      hn::Store(hn::LoadU(d, row + axis.inputs - 1 - input + k), d, table + input * padded + k);
    }
  }
}

struct Factors {
  const float* data;
  std::ptrdiff_t row_step;
  std::ptrdiff_t term_step;
};

/// target[row] += sum over terms of factor(row, term) * source[term], on rows of `padded` floats. Four rows go
/// together to hide the latency of the sums, so `rows` is rounded up and the buffers must allow for that.
void accumulate(Factors factors, int rows, int terms, const float* source, std::ptrdiff_t padded, float* target) {
  const Floats d;
  for (std::ptrdiff_t row = 0; row < rows; row += 4) {
    for (std::ptrdiff_t column = 0; column < padded; column += static_cast<std::ptrdiff_t>(hn::Lanes(d))) {
      float* out = target + row * padded + column;
      Vector first = hn::Load(d, out);
      Vector second = hn::Load(d, out + padded);
      Vector third = hn::Load(d, out + 2 * padded);
      Vector fourth = hn::Load(d, out + 3 * padded);
      for (std::ptrdiff_t term = 0; term < terms; ++term) {
        const Vector values = hn::Load(d, source + term * padded + column);
        const float* factor = factors.data + row * factors.row_step + term * factors.term_step;
        first = hn::MulAdd(hn::Set(d, factor[0]), values, first);
        second = hn::MulAdd(hn::Set(d, factor[factors.row_step]), values, second);
        third = hn::MulAdd(hn::Set(d, factor[2 * factors.row_step]), values, third);
        fourth = hn::MulAdd(hn::Set(d, factor[3 * factors.row_step]), values, fourth);
      }
      hn::Store(first, d, out);
      hn::Store(second, d, out + padded);
      hn::Store(third, d, out + 2 * padded);
      hn::Store(fourth, d, out + 3 * padded);
    }
  }
}

std::ptrdiff_t round_up(std::ptrdiff_t count, std::ptrdiff_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

void integrate(const OverlapAxis& x, const OverlapAxis& y, std::span<const OverlapStrip> strips, const float* masses,
               float* result, int stride) {
  const std::ptrdiff_t block = std::max<std::ptrdiff_t>(4, static_cast<std::ptrdiff_t>(hn::Lanes(Floats())));
  const std::ptrdiff_t padded_x = round_up(x.outputs, block);
  const std::ptrdiff_t padded_y = round_up(y.outputs, block);
  const std::ptrdiff_t input_rows = round_up(y.inputs, 4);
  const std::ptrdiff_t table_y = y.inputs * padded_y;
  const std::ptrdiff_t total = (x.inputs + input_rows + padded_y) * padded_x + 2 * table_y + input_rows * x.inputs;

  thread_local VectorScratch<float> scratch;
  float* along_x = scratch.reserve(total);
  std::fill_n(along_x, total, 0.0F);
  float* blurred = along_x + x.inputs * padded_x;
  float* sums = blurred + input_rows * padded_x;
  float* inner = sums + padded_y * padded_x;
  float* outer = inner + table_y;
  float* padded_masses = outer + table_y;
  std::copy_n(masses, x.inputs * y.inputs, padded_masses);

  for (const OverlapStrip& strip : strips) {
    tabulate(x, strip.half_length, padded_x, along_x);
    std::fill_n(blurred, input_rows * padded_x, 0.0F);
    accumulate({padded_masses, x.inputs, 1}, y.inputs, x.inputs, along_x, padded_x, blurred);
    tabulate(y, strip.outer, padded_y, outer);
    for (std::ptrdiff_t k = 0; k < table_y; ++k) inner[k] = std::max(0.0F, outer[k] - inner[k]);
    accumulate({inner, 1, padded_y}, y.outputs, y.inputs, blurred, padded_x, sums);
    std::swap(inner, outer);
  }
  for (std::ptrdiff_t row = 0; row < y.outputs; ++row) {
    std::copy_n(sums + row * padded_x, x.outputs, result + row * stride);
  }
}

}  // namespace
}  // namespace riskway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace riskway {

HWY_EXPORT(integrate);

void integrate_strips(const OverlapAxis& x, const OverlapAxis& y, std::span<const OverlapStrip> strips,
                      const float* masses, float* result, int stride) {
  HWY_DYNAMIC_DISPATCH(integrate)(x, y, strips, masses, result, stride);
}

}  // namespace riskway
#endif
