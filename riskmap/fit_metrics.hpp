#pragma once

#include <span>

#include "riskmap/fit.hpp"

namespace riskway {

/// The paper's M1 to M4, and how far a map spreads beyond its PMF.
struct FitMetrics {
  double mse = 0;            ///< M1: the mean over cells of (mass - map at the centre * cell area)^2
  double max_gradient = 0;   ///< M2 (1/m^3)
  double max_curvature = 0;  ///< M3: the largest sqrt(pxx^2 + pxy^2 + pyy^2) (1/m^4)
  double tv = 0;             ///< M4: the integral of the squared gradient (1/m^4)
  /// The map's support over the PMF's, less 1. Both are the cells with over `support_level` of the PMF's peak.
  double support_growth = 0;
};

/// Gaussian tails and smoothed maps are nowhere exactly 0, so a support needs a level.
inline constexpr double support_level = 1e-3;

/// The mass that `map` gives each cell: its value at the centre, times the cell's area.
Eigen::MatrixXd cell_masses(const Spline& map, const Grid& grid);

/// Compares `map` with `pmf`, which is normalised first.
FitMetrics fit_metrics(const Pmf& pmf, const Spline& map);

/// For a series: the largest of M2 and M3, and the means of the others.
FitMetrics combined(std::span<const FitMetrics> slices);

}  // namespace riskway
