#include "riskmap/fit.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_grid(GridAxis& axis, Grid& grid, Pmf& pmf, Eigen::Index cell) {
  fields<double>(axis.lower, axis.upper);
  fields<int>(axis.cells);
  values<double>(std::as_const(axis).cell_size(), std::as_const(axis).centre(0), std::as_const(grid).cell_area());
  fields<GridAxis>(grid.x, grid.y);
  values<Eigen::Vector2d>(std::as_const(grid).centre(cell));
  fields<Grid>(pmf.grid);
  fields<Eigen::MatrixXd>(pmf.mass);
}

void use_basis(const SplineBasis& basis, SplineBasis::Local& local, double x) {
  values<SplineBasis>(SplineBasis(), SplineBasis(x, x, 2, 3));
  values<double>(basis.lower(), basis.upper(), basis.spacing(), basis.integral(0), basis.centroid(0));
  values<int>(SplineBasis::max_degree, basis.knots(), basis.degree(), basis.size());
  values<bool>(basis.covers(x));
  values<SplineBasis::Local>(basis.at(x));
  fields<int>(local.first);
  fields<SplineBasis::Local::Row>(local.value, local.slope, local.curvature);
  fields<std::array<double, SplineBasis::max_degree + 1>>(local.value);
}

void use_spline(Spline& spline, const Spline& given, Moments& moments, const Eigen::Vector2d& point) {
  fields<SplineBasis>(spline.x, spline.y);
  fields<Eigen::MatrixXd>(spline.coefficients);
  values<Jet2>(given.at(point));
  values<double>(given.volume());
  values<Moments>(given.moments());
  values<bool>(given.has_zero_edges());
  fields<Eigen::Vector2d>(moments.mean);
  fields<Eigen::Matrix2d>(moments.covariance);
}

void use_fit_options(FitWeights& weights, FitOptions& options, FitSummary& summary) {
  fields<double>(weights.mse, weights.tv, weights.tikhonov, options.tolerance);
  values<bool>(weights == options.weights);
  values<Edges>(Edges::free, Edges::zero);
  fields<std::array<int, 2>>(options.knots, options.degree);
  fields<FitWeights>(options.weights);
  fields<Edges>(options.edges);
  fields<int>(options.max_iterations, summary.iterations);
  fields<bool>(summary.converged);
}

void use_fit(std::array<int, 2> cells, const FitOptions& options, std::span<const Pmf> pmfs, std::span<Spline> maps) {
  const Fitter fitter(cells, options);
  values<FitSummary>(fitter.fit(pmfs, maps));
  values<Spline>(fit(pmfs[0]), fit(pmfs[0], options));
  static_assert(std::copyable<Fitter>);
}

}  // namespace compatibility
