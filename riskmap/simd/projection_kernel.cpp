#include "riskmap/simd/projection_kernel.hpp"

#include <algorithm>
#include <cmath>

#include "riskmap/simd/vector_scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "riskmap/simd/projection_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace riskway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, ProjectionAxis::block>;

bool is_mass(const double* mass, std::ptrdiff_t count) {
  const Doubles d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  const auto infinity = hn::Inf(d);
  auto valid = hn::Eq(infinity, infinity);
  std::ptrdiff_t k = 0;
  for (; k + lanes <= count; k += lanes) {
    const auto value = hn::LoadU(d, mass + k);
    valid = hn::And(valid, hn::And(hn::Ge(value, hn::Zero(d)), hn::Lt(value, infinity)));
  }
  bool rest_is_valid = true;
  for (; k < count; ++k) rest_is_valid = rest_is_valid && mass[k] >= 0 && std::isfinite(mass[k]);
  return rest_is_valid && hn::AllTrue(d, valid);
}

/// half = mass By, one function of y at a time.
void project_along_y(const ProjectionAxis& y, std::ptrdiff_t rows, const double* mass, double* half) {
  const Doubles d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  const std::ptrdiff_t stride = y.row_length();
  for (int function = 0; function < y.functions; ++function, half += rows) {
    const double* weights = y.values.data() + function;
    const int first = y.first_cell[function];
    const int end = y.end_cell[function];
    std::ptrdiff_t row = 0;
    for (; row + 2 * lanes <= rows; row += 2 * lanes) {
      auto low = hn::Zero(d);
      auto high = hn::Zero(d);
      for (int cell = first; cell < end; ++cell) {
        const auto weight = hn::Set(d, weights[cell * stride]);
        low = hn::MulAdd(weight, hn::LoadU(d, mass + cell * rows + row), low);
        high = hn::MulAdd(weight, hn::LoadU(d, mass + cell * rows + row + lanes), high);
      }
      hn::StoreU(low, d, half + row);
      hn::StoreU(high, d, half + row + lanes);
    }
    std::fill(half + row, half + rows, 0.0);
    for (int cell = first; cell < end && row < rows; ++cell) {
      for (std::ptrdiff_t k = row; k < rows; ++k) half[k] += weights[cell * stride] * mass[cell * rows + k];
    }
  }
}

/// padded = Bx' half, four columns at a time. Returns the largest entry.
double project_along_x(const ProjectionAxis& x, std::ptrdiff_t columns, const double* half, double* padded) {
  const Doubles d;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  const std::ptrdiff_t stride = x.row_length();
  const std::ptrdiff_t cells = x.cells;
  auto peak = hn::Zero(d);
  for (std::ptrdiff_t column = 0; column < columns; column += 4, half += 4 * cells, padded += 4 * stride) {
    for (int function = 0; function < x.functions; function += lanes) {
      auto first = hn::Zero(d);
      auto second = first;
      auto third = first;
      auto fourth = first;
      const int end = x.end_cell[std::min(function + lanes, x.functions) - 1];
      for (int cell = x.first_cell[function]; cell < end; ++cell) {
        const auto values = hn::LoadU(d, x.values.data() + cell * stride + function);
        first = hn::MulAdd(values, hn::Set(d, half[cell]), first);
        second = hn::MulAdd(values, hn::Set(d, half[cells + cell]), second);
        third = hn::MulAdd(values, hn::Set(d, half[2 * cells + cell]), third);
        fourth = hn::MulAdd(values, hn::Set(d, half[3 * cells + cell]), fourth);
      }
      hn::Store(first, d, padded + function);
      hn::Store(second, d, padded + stride + function);
      hn::Store(third, d, padded + 2 * stride + function);
      hn::Store(fourth, d, padded + 3 * stride + function);
      peak = hn::Max(peak, hn::Max(hn::Max(first, second), hn::Max(third, fourth)));
    }
  }
  return hn::GetLane(hn::MaxOfLanes(d, peak));
}

bool project(const ProjectionAxis& x, const ProjectionAxis& y, const double* mass, double* result) {
  if (!is_mass(mass, std::ptrdiff_t{x.cells} * y.cells)) return false;
  const std::ptrdiff_t columns = (y.functions + 3) / 4 * 4;
  thread_local VectorScratch<double> scratch;
  double* padded = scratch.reserve(columns * (x.row_length() + x.cells));
  double* half = padded + columns * x.row_length();
  project_along_y(y, x.cells, mass, half);
  std::fill(half + y.functions * x.cells, half + columns * x.cells, 0.0);
  const double scale = 1 / project_along_x(x, columns, half, padded);
  for (int j = 0; j < y.functions; ++j, padded += x.row_length(), result += x.functions) {
    for (int i = 0; i < x.functions; ++i) result[i] = scale * padded[i];
  }
  return std::isfinite(scale) && scale > 0;
}

}  // namespace
}  // namespace riskway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace riskway {

HWY_EXPORT(project);

bool project_mass(const ProjectionAxis& x, const ProjectionAxis& y, const double* mass, double* result) {
  return HWY_DYNAMIC_DISPATCH(project)(x, y, mass, result);
}

}  // namespace riskway
#endif
