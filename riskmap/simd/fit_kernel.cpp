#include "riskmap/simd/fit_kernel.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <cstddef>

#include "riskmap/simd/vector_scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "riskmap/simd/fit_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace riskway::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Planes of vectors, one vector a coefficient, each with a border of zeros so that no loop needs an edge case.
template <class Real>
struct Planes {
  static constexpr int count = 5;
  std::ptrdiff_t lanes;
  std::ptrdiff_t row;
  Real* right_side;
  Real* solution;
  Real* ahead;  // the extrapolated point, where the gradient is taken
  Real* next_ahead;
  Real* blurred_x;

  [[nodiscard]] std::ptrdiff_t at(int i, int j) const { return (j + fit_band) * row + (i + fit_band) * lanes; }
};

template <class Real>
Planes<Real> zeroed_planes(const FitOperator<Real>& matrix) {
  thread_local VectorScratch<Real> scratch;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(hn::ScalableTag<Real>()));
  const std::ptrdiff_t row = lanes * (matrix.size_x + 2 * fit_band);
  const std::ptrdiff_t plane = row * (matrix.size_y + 2 * fit_band);
  Real* memory = scratch.reserve(Planes<Real>::count * plane);
  std::fill_n(memory, Planes<Real>::count * plane, Real{0});
  return {lanes, row, memory, memory + plane, memory + 2 * plane, memory + 3 * plane, memory + 4 * plane};
}

template <class Real>
void apply_gram_x(const FitOperator<Real>& matrix, const Planes<Real> planes) {
  const hn::ScalableTag<Real> d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (int j = 0; j < matrix.size_y; ++j) {
    const Real* weights = matrix.gram_x.data();
    const Real* source = planes.ahead + planes.at(-fit_band, j);
    Real* target = planes.blurred_x + planes.at(0, j);
    for (int i = matrix.size_x; i > 0; --i, weights += fit_band_width, source += lanes, target += lanes) {
      auto sum = hn::Zero(d);
      for (int k = 0; k < fit_band_width; ++k) {
        sum = hn::MulAdd(hn::Set(d, weights[k]), hn::Load(d, source + k * lanes), sum);
      }
      hn::Store(sum, d, target);
    }
  }
}

/// One step in every lane. A lane has converged if it leaves its `excess` at most 0.
template <int TapCount, class Real>
void descend(const FitOperator<Real>& matrix, const Planes<Real> planes, Real* excess) {
  const hn::ScalableTag<Real> d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  const auto momentum = hn::Set(d, matrix.momentum);
  const int size_x = matrix.size_x;
  const Real* penalty = matrix.penalty.data();
  const Real* step = matrix.step.data();
  auto largest_move = hn::Zero(d);
  auto peak = hn::Zero(d);
  for (int j = 0; j < matrix.size_y; ++j) {
    const Real* gram = matrix.gram_y.data() + std::ptrdiff_t{j} * fit_band_width;
    std::ptrdiff_t at = planes.at(0, j);
    for (int i = 0; i < size_x; ++i, at += lanes, penalty += TapCount, ++step) {
      auto data_slope = hn::Neg(hn::Load(d, planes.right_side + at));
      for (int k = 0; k < fit_band_width; ++k) {
        const Real* source = planes.blurred_x + at + (k - fit_band) * planes.row;
        data_slope = hn::MulAdd(hn::Set(d, gram[k]), hn::Load(d, source), data_slope);
      }
      auto penalty_slope = hn::Zero(d);
      for (int k = 0; k < TapCount; ++k) {
        const Real* source = planes.ahead + at + penalty_taps[k][0] * lanes + penalty_taps[k][1] * planes.row;
        penalty_slope = hn::MulAdd(hn::Set(d, penalty[k]), hn::Load(d, source), penalty_slope);
      }
      const auto from = hn::Load(d, planes.ahead + at);
      const auto to = hn::Max(hn::Zero(d), hn::NegMulAdd(hn::Set(d, *step), hn::Add(data_slope, penalty_slope), from));
      hn::Store(hn::MulAdd(momentum, hn::Sub(to, hn::Load(d, planes.solution + at)), to), d, planes.next_ahead + at);
      hn::Store(to, d, planes.solution + at);
      largest_move = hn::Max(largest_move, hn::Abs(hn::Sub(to, from)));
      peak = hn::Max(peak, to);
    }
  }
  hn::StoreU(hn::NegMulAdd(peak, hn::Set(d, matrix.final_step), largest_move), d, excess);
}

template <class Real>
void read_lane(const FitOperator<Real>& matrix, const Planes<Real>& planes, std::size_t lane, double* solution) {
  for (int j = 0; j < matrix.size_y; ++j) {
    for (int i = 0; i < matrix.size_x; ++i) *solution++ = planes.solution[planes.at(i, j) + lane];
  }
}

/// Solves at most one vector's worth of problems. Each is read when it has converged, so none depends on the others.
template <class Real>
int solve_batch(const FitOperator<Real>& matrix, std::span<double> problems) {
  // Far tails would become subnormal floats, which are slow.
  constexpr double negligible = 1e-20;
  Planes<Real> planes = zeroed_planes(matrix);
  const std::size_t size = matrix.step.size();
  const std::size_t count = problems.size() / size;
  for (int j = 0, index = 0; j < matrix.size_y; ++j) {
    for (int i = 0; i < matrix.size_x; ++i, ++index) {
      for (std::size_t lane = 0; lane < count; ++lane) {
        const double b = problems[lane * size + index];
        const std::size_t at = planes.at(i, j) + lane;
        planes.right_side[at] = static_cast<Real>(std::abs(b) > negligible ? b : 0);
        planes.ahead[at] = planes.solution[at] = planes.right_side[at] * matrix.step[index];
      }
    }
  }
  constexpr std::size_t most_lanes = HWY_MAX_BYTES / sizeof(Real);
  std::array<Real, most_lanes> excess{};
  std::bitset<most_lanes> is_read;
  for (int iteration = 1;; ++iteration) {
    apply_gram_x(matrix, planes);
    if (matrix.tap_count == tv_tap_count) {
      descend<tv_tap_count>(matrix, planes, excess.data());
    } else {
      descend<penalty_taps.size()>(matrix, planes, excess.data());
    }
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (is_read[lane] || (excess[lane] > 0 && iteration <= matrix.max_iterations)) continue;
      read_lane(matrix, planes, lane, &problems[lane * size]);
      is_read.set(lane);
    }
    if (is_read.count() == count) return iteration;
    std::swap(planes.ahead, planes.next_ahead);
  }
}

template <class Real>
int solve_all(const FitOperator<Real>& matrix, std::span<double> problems) {
  const std::size_t batch = hn::Lanes(hn::ScalableTag<Real>()) * matrix.step.size();
  int iterations = 0;
  for (std::size_t start = 0; start < problems.size(); start += batch) {
    const int taken = solve_batch(matrix, problems.subspan(start, std::min(batch, problems.size() - start)));
    iterations = std::max(iterations, taken);
  }
  return iterations;
}

int solve_floats(const FitOperator<float>& matrix, std::span<double> problems) { return solve_all(matrix, problems); }
int solve_doubles(const FitOperator<double>& matrix, std::span<double> problems) { return solve_all(matrix, problems); }

}  // namespace
}  // namespace riskway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace riskway {

HWY_EXPORT(solve_floats);
HWY_EXPORT(solve_doubles);

int solve_nonnegative(const FitOperator<float>& matrix, std::span<double> problems) {
  return HWY_DYNAMIC_DISPATCH(solve_floats)(matrix, problems);
}

int solve_nonnegative(const FitOperator<double>& matrix, std::span<double> problems) {
  return HWY_DYNAMIC_DISPATCH(solve_doubles)(matrix, problems);
}

}  // namespace riskway
#endif
