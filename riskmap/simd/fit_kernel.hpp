#pragma once

#include <array>
#include <span>
#include <vector>

namespace riskway {

/// Half the width of the band: coefficients further apart than this along an axis do not interact.
inline constexpr int fit_band = 3;
inline constexpr int fit_band_width = 2 * fit_band + 1;

/// Offsets (x, y) of the coefficients that the penalties couple. TV alone needs the first five.
inline constexpr std::array<std::array<int, 2>, 13> penalty_taps{
    {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-2, 0}, {2, 0}, {0, -2}, {0, 2}, {-2, -2}, {2, -2}, {-2, 2}, {2, 2}}};
inline constexpr int tv_tap_count = 5;

/// The fit's matrix H = gram_y (x) gram_x + penalty over the free coefficients (x runs fastest), never multiplied out.
template <class Real>
struct FitOperator {
  int size_x = 0;
  int size_y = 0;
  int tap_count = 0;
  std::vector<Real> gram_x;   ///< `fit_band_width` entries a row
  std::vector<Real> gram_y;   ///< likewise
  std::vector<Real> penalty;  ///< `tap_count` entries a coefficient
  std::vector<Real> step;     ///< for each coefficient, 1 / the absolute sum of its row of H
  Real momentum = 0;
  Real final_step = 0;  ///< the iteration ends when no coefficient moves by more than this share of the largest
  int max_iterations = 0;
};

/// Minimises c'Hc / 2 - b'c over c >= 0 by Nesterov's projected gradient method, one problem in each vector lane.
/// `problems` holds one b after another and receives the solutions. Returns the iterations of the slowest, or
/// `max_iterations + 1` if one did not converge.
int solve_nonnegative(const FitOperator<float>& matrix, std::span<double> problems);
int solve_nonnegative(const FitOperator<double>& matrix, std::span<double> problems);

}  // namespace riskway
