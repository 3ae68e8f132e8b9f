#pragma once

#include <Eigen/SparseCore>
#include <array>
#include <variant>
#include <vector>

#include "riskmap/fit.hpp"
#include "riskmap/simd/fit_kernel.hpp"
#include "riskmap/simd/projection_kernel.hpp"

namespace riskway {

/// One axis of a fit, on the unit interval.
struct FitAxis {
  SplineBasis basis;
  int held = 0;                             ///< coefficients held at 0 at each end
  std::vector<SplineBasis::Local> at_cell;  ///< the basis at each cell's centre
  ProjectionAxis projection;                ///< the same for the free functions, laid out for vector code
  Eigen::VectorXd integrals;                ///< of the free functions

  [[nodiscard]] int free_count() const { return basis.size() - 2 * held; }
  [[nodiscard]] int cells() const { return static_cast<int>(at_cell.size()); }
};

/// Everything about a fit that does not depend on the data. The objective is divided by the MSE weight.
struct FitSystem {
  FitAxis x;
  FitAxis y;
  /// Single precision doubles the lanes, and is used where the condition number lets it reach the tolerance.
  std::variant<FitOperator<float>, FitOperator<double>> matrix;
};

/// Throws std::invalid_argument as Fitter's constructor describes.
FitSystem make_fit_system(std::array<int, 2> cells, const FitOptions& options);

/// The matrix H of the objective c'Hc / 2 - b'c over the free coefficients, with x running fastest.
Eigen::SparseMatrix<double> normal_matrix(const FitSystem& system, const FitWeights& weights);

}  // namespace riskway
