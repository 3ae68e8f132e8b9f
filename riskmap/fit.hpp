#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "riskmap/math/pmf.hpp"
#include "riskmap/math/spline.hpp"

namespace riskway {

/// Weights of the fit's three terms. Only their ratios matter, and the same weights smooth less on a finer grid.
struct FitWeights {
  double mse = 2.5;
  double tv = 7.5;
  double tikhonov = 0;

  bool operator==(const FitWeights&) const = default;
};

enum class Edges : std::uint8_t {
  free,  ///< The map may jump at its border.
  zero,  ///< The outer `degree` coefficients of every side are held at 0. Maps that a solver reads need this.
};

struct FitOptions {
  std::array<int, 2> knots{16, 16};  ///< Along x and y, ends included.
  std::array<int, 2> degree{3, 3};   ///< 2 or 3.
  FitWeights weights{};
  Edges edges = Edges::zero;
  double tolerance = 2e-5;  ///< Error left in the coefficients, as a share of the largest.
  int max_iterations = 100'000;
};

struct FitSummary {
  int iterations = 0;  ///< The most that any of the PMFs took.
  bool converged = true;
};

struct FitSystem;

/// Fits densities to PMFs. Over coefficients c >= 0 it minimises
///
///     mse * sum over cells (mass / cell area - spline(cell centre))^2 + tv * TV(c) + tikhonov * T(c),
///
/// where TV sums squared first differences of c and T squared second differences, and then divides by the volume.
/// The problem's matrix depends on the number of cells but not on their size or place, so one fitter serves every
/// window. Several threads may use one fitter at once.
class Fitter {
 public:
  /// Throws std::invalid_argument for unusable options, and when the cells cannot determine that many coefficients.
  Fitter(std::array<int, 2> cells, const FitOptions& options);

  /// Fits `maps[i]` to `pmfs[i]`, as many at a time as a vector register has lanes.
  /// Throws std::invalid_argument for an invalid PMF or one with another number of cells.
  FitSummary fit(std::span<const Pmf> pmfs, std::span<Spline> maps) const;  // NOLINT(modernize-use-nodiscard)

  /// The same for masses on one grid that lie one after another, each with x running fastest. It copies none.
  [[nodiscard]] FitSummary fit_stack(const Grid& grid, std::span<const double> masses, std::span<Spline> maps) const;

 private:
  std::shared_ptr<const FitSystem> system_;
};

/// Fits one PMF. Throws as Fitter does, and std::runtime_error if the iterations run out.
Spline fit(const Pmf& pmf, const FitOptions& options = {});

}  // namespace riskway
