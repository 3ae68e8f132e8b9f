#include "riskmap/fit.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "riskmap/fit/fit_system.hpp"

namespace riskway {
namespace {

using MatrixView = Eigen::Map<Eigen::MatrixXd>;

struct PmfView {
  Grid grid;
  Eigen::Map<const Eigen::MatrixXd> mass;
};

/// The right-hand side Bx' mass By. Its scale drops out when the map is normalised.
void project(const FitSystem& system, const PmfView& pmf, double* right_side) {
  const auto fits = [](const GridAxis& axis, Eigen::Index masses, int cells) {
    return axis.cells == cells && masses == cells && axis.lower < axis.upper && std::isfinite(axis.upper - axis.lower);
  };
  const bool has_our_cells =
      fits(pmf.grid.x, pmf.mass.rows(), system.x.cells()) && fits(pmf.grid.y, pmf.mass.cols(), system.y.cells());
  if (has_our_cells && project_mass(system.x.projection, system.y.projection, pmf.mass.data(), right_side)) return;
  validate({pmf.grid, pmf.mass});
  throw std::invalid_argument(has_our_cells ? "the PMF's mass is too small or too large to fit"
                                            : "the PMF has another number of cells than the fitter was made for");
}

SplineBasis stretched(const SplineBasis& basis, const GridAxis& axis) {
  return {axis.lower, axis.upper, basis.knots(), basis.degree()};
}

template <class PmfAt>
FitSummary fit_all(const FitSystem& system, const PmfAt& pmf_at, std::span<Spline> maps) {
  const FitAxis& x = system.x;
  const FitAxis& y = system.y;
  const std::size_t size = static_cast<std::size_t>(x.free_count()) * y.free_count();
  thread_local std::vector<double> problems;
  problems.resize(size * maps.size());
  const auto problem = [&](std::size_t i) { return MatrixView(&problems[i * size], x.free_count(), y.free_count()); };

  for (std::size_t i = 0; i < maps.size(); ++i) project(system, pmf_at(i), problem(i).data());
  const FitSummary summary = std::visit(
      [](const auto& matrix) {
        const int iterations = solve_nonnegative(matrix, problems);
        return FitSummary{std::min(iterations, matrix.max_iterations), iterations <= matrix.max_iterations};
      },
      system.matrix);
  for (std::size_t i = 0; i < maps.size(); ++i) {
    Spline& map = maps[i];
    map.x = stretched(x.basis, pmf_at(i).grid.x);
    map.y = stretched(y.basis, pmf_at(i).grid.y);
    const double area = (map.x.upper() - map.x.lower()) * (map.y.upper() - map.y.lower());
    const double volume = area * problem(i).cwiseProduct(x.integrals.lazyProduct(y.integrals.transpose())).sum();
    map.coefficients.setZero(map.x.size(), map.y.size());
    map.coefficients.block(x.held, y.held, x.free_count(), y.free_count()) = problem(i) * (1 / volume);
  }
  return summary;
}

}  // namespace

Fitter::Fitter(std::array<int, 2> cells, const FitOptions& options)
    : system_(std::make_shared<const FitSystem>(make_fit_system(cells, options))) {}

FitSummary Fitter::fit(std::span<const Pmf> pmfs, std::span<Spline> maps) const {
  if (pmfs.size() != maps.size()) throw std::invalid_argument("a fit needs one map for each PMF");
  return fit_all(
      *system_,
      [&](std::size_t i) {
        return PmfView{pmfs[i].grid, {pmfs[i].mass.data(), pmfs[i].mass.rows(), pmfs[i].mass.cols()}};
      },
      maps);
}

FitSummary Fitter::fit_stack(const Grid& grid, std::span<const double> masses, std::span<Spline> maps) const {
  const std::size_t size = static_cast<std::size_t>(grid.x.cells) * grid.y.cells;
  if (masses.size() != size * maps.size()) throw std::invalid_argument("a fit needs one map for each PMF");
  return fit_all(
      *system_, [&](std::size_t i) { return PmfView{grid, {masses.data() + i * size, grid.x.cells, grid.y.cells}}; },
      maps);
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
