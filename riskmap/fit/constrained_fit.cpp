#include "riskmap/constrained_fit.hpp"

#include <vector>

#include "riskmap/fit/fit_system.hpp"
#include "riskmap/fit/quadratic_program.hpp"

namespace riskway {
namespace {

/// Adds the free functions at the centre of cell (i, j) as a row.
void add_cell_row(const FitAxis& x, const FitAxis& y, int i, int j, int row,
                  std::vector<Eigen::Triplet<double>>& entries) {
  for (int b = 0; b <= y.basis.degree(); ++b) {
    for (int a = 0; a <= x.basis.degree(); ++a) {
      const int along_x = x.at_cell[i].first + a - x.held;
      const int along_y = y.at_cell[j].first + b - y.held;
      if (along_x < 0 || along_x >= x.free_count() || along_y < 0 || along_y >= y.free_count()) continue;
      entries.emplace_back(row, along_y * x.free_count() + along_x, x.at_cell[i].value[a] * y.at_cell[j].value[b]);
    }
  }
}

/// One cover for each cell that has mass, in units of the peak density. The other cells are covered by c >= 0.
QuadraticProgram covering_program(const FitSystem& system, const Pmf& pmf, const FitWeights& weights) {
  const double peak = pmf.mass.maxCoeff();
  const Eigen::Index count = (pmf.mass.array() > 0).count();
  QuadraticProgram program{normal_matrix(system, weights), {}, {}, Eigen::VectorXd(count), {}};
  std::vector<Eigen::Triplet<double>> entries;
  for (int j = 0, row = 0; j < pmf.mass.cols(); ++j) {
    for (int i = 0; i < pmf.mass.rows(); ++i) {
      if (pmf.mass(i, j) == 0) continue;
      add_cell_row(system.x, system.y, i, j, row, entries);
      program.floor[row++] = pmf.mass(i, j) / peak;
    }
  }
  program.cover.resize(count, program.hessian.cols());
  program.cover.setFromTriplets(entries.begin(), entries.end());
  program.linear = program.cover.transpose() * program.floor;
  return program;
}

}  // namespace

Spline constrained_fit(const Pmf& pmf, const FitOptions& options, FitConstraint constraint) {
  validate(pmf);
  const Grid& grid = pmf.grid;
  const FitSystem system = make_fit_system({grid.x.cells, grid.y.cells}, options);
  const double peak_density = pmf.mass.maxCoeff() / pmf.mass.sum() / grid.cell_area();
  QuadraticProgram program = covering_program(system, pmf, options.weights);
  if (constraint == FitConstraint::unit_volume) {
    const double area = (grid.x.upper - grid.x.lower) * (grid.y.upper - grid.y.lower);
    const Eigen::MatrixXd volumes = system.x.integrals.lazyProduct(system.y.integrals.transpose());
    program.sum_weights = peak_density * area * volumes.reshaped();
    program.cover.resize(0, program.hessian.cols());
    program.floor.resize(0);
  }
  // The last factor keeps a cover that is tight from being lost to rounding.
  const double scale = peak_density * (constraint == FitConstraint::conservative ? 1 + 1e-12 : 1);
  const Eigen::VectorXd free = scale * solve_quadratic_program(program).cwiseMax(0);

  Spline map{{grid.x.lower, grid.x.upper, options.knots[0], options.degree[0]},
             {grid.y.lower, grid.y.upper, options.knots[1], options.degree[1]},
             {}};
  map.coefficients.setZero(map.x.size(), map.y.size());
  map.coefficients.block(system.x.held, system.y.held, system.x.free_count(), system.y.free_count()) =
      free.reshaped(system.x.free_count(), system.y.free_count());
  return map;
}

}  // namespace riskway
