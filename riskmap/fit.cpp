#include "riskmap/fit.hpp"

#include <stdexcept>
#include <vector>

#include "riskmap/fit_system.hpp"

namespace riskway {
namespace {

using MatrixView = Eigen::Map<Eigen::MatrixXd>;

/// target += source B, where B holds the axis's free functions at the cell centres.
template <class Source, class Target>
void add_projected_columns(const FitAxis& axis, const Source& source, Target&& target) {
  for (int cell = 0; cell < axis.cells(); ++cell) {
    const SplineBasis::Local& local = axis.at_cell[cell];
    for (int k = 0; k <= axis.basis.degree(); ++k) {
      const int column = local.first + k - axis.held;
      if (column >= 0 && column < axis.free_count()) target.col(column) += local.value[k] * source.col(cell);
    }
  }
}

/// The right-hand side Bx' mass By. Its scale drops out when the map is normalised, so the peak is set to 1.
void project(const FitSystem& system, const Pmf& pmf, MatrixView right_side) {
  thread_local Eigen::MatrixXd half;
  half.setZero(system.x.cells(), system.y.free_count());
  add_projected_columns(system.y, pmf.mass, half);
  right_side.setZero();
  add_projected_columns(system.x, half.transpose(), right_side.transpose());
  const double peak = right_side.maxCoeff();
  if (peak <= 0) throw std::invalid_argument("the PMF's mass is too small to fit");
  right_side /= peak;
}

SplineBasis stretched(const SplineBasis& basis, const GridAxis& axis) {
  return {axis.lower, axis.upper, basis.knots(), basis.degree()};
}

}  // namespace

Fitter::Fitter(std::array<int, 2> cells, const FitOptions& options)
    : system_(std::make_shared<const FitSystem>(make_fit_system(cells, options))) {}

FitSummary Fitter::fit(std::span<const Pmf> pmfs, std::span<Spline> maps) const {
  if (pmfs.size() != maps.size()) throw std::invalid_argument("a fit needs one map for each PMF");
  const FitAxis& x = system_->x;
  const FitAxis& y = system_->y;
  const std::size_t size = static_cast<std::size_t>(x.free_count()) * y.free_count();
  thread_local std::vector<double> problems;
  problems.resize(size * pmfs.size());
  const auto problem = [&](std::size_t i) { return MatrixView(&problems[i * size], x.free_count(), y.free_count()); };

  for (std::size_t i = 0; i < pmfs.size(); ++i) {
    validate(pmfs[i]);
    if (pmfs[i].grid.x.cells != x.cells() || pmfs[i].grid.y.cells != y.cells()) {
      throw std::invalid_argument("the PMF has another number of cells than the fitter was made for");
    }
    project(*system_, pmfs[i], problem(i));
  }
  const FitSummary summary = std::visit(
      [](const auto& matrix) {
        const int iterations = solve_nonnegative(matrix, problems);
        return FitSummary{std::min(iterations, matrix.max_iterations), iterations <= matrix.max_iterations};
      },
      system_->matrix);
  for (std::size_t i = 0; i < pmfs.size(); ++i) {
    Spline& map = maps[i];
    map.x = stretched(x.basis, pmfs[i].grid.x);
    map.y = stretched(y.basis, pmfs[i].grid.y);
    map.coefficients.setZero(map.x.size(), map.y.size());
    map.coefficients.block(x.held, y.held, x.free_count(), y.free_count()) = problem(i);
    map.coefficients *= 1 / map.volume();
  }
  return summary;
}

Spline fit(const Pmf& pmf, const FitOptions& options) {
  validate(pmf);
  Spline map;
  if (!Fitter({pmf.grid.x.cells, pmf.grid.y.cells}, options).fit({&pmf, 1}, {&map, 1}).converged) {
    throw std::runtime_error("the fit did not converge: use fewer knots, a larger TV weight or more iterations");
  }
  return map;
}

}  // namespace riskway
