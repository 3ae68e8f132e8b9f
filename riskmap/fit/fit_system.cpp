#include "riskmap/fit/fit_system.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <stdexcept>
#include <string>

namespace riskway {
namespace {

void check_options(std::array<int, 2> cells, const FitOptions& options) {
  const auto& [mse, tv, tikhonov] = options.weights;
  if (!std::isfinite(mse + tv + tikhonov) || mse <= 0 || tv < 0 || tikhonov < 0) {
    throw std::invalid_argument("the MSE weight must be positive, and the TV and Tikhonov weights not negative");
  }
  if (std::isnan(options.tolerance) || options.tolerance <= 0 || options.max_iterations < 1) {
    throw std::invalid_argument("the fit's tolerance and iteration limit must be positive");
  }
  for (int axis = 0; axis < 2; ++axis) {
    const int order = options.degree[axis];
    if (cells[axis] < 1) throw std::invalid_argument("a fit needs at least one cell on each axis");
    if (order != 2 && order != 3) throw std::invalid_argument("a fit's degree must be 2 or 3");
    if (options.edges == Edges::zero && options.knots[axis] < order + 2) {
      throw std::invalid_argument("zero edges of degree " + std::to_string(order) + " need at least " +
                                  std::to_string(order + 2) + " knots, or no coefficient is left to fit");
    }
  }
}

ProjectionAxis projection_of(const FitAxis& axis) {
  ProjectionAxis result{axis.cells(), axis.free_count(), {}, {}, {}};
  result.values.resize(result.row_length() * result.cells);
  const auto cells_before = [&](int first) {
    return static_cast<int>(std::ranges::lower_bound(axis.at_cell, first, {}, &SplineBasis::Local::first) -
                            axis.at_cell.begin());
  };
  for (int function = 0; function < result.functions; ++function) {
    const int index = function + axis.held;
    result.first_cell.push_back(cells_before(index - axis.basis.degree()));
    result.end_cell.push_back(cells_before(index + 1));
    for (int cell = result.first_cell.back(); cell < result.end_cell.back(); ++cell) {
      result.values[cell * result.row_length() + function] = axis.at_cell[cell].value[index - axis.at_cell[cell].first];
    }
  }
  return result;
}

FitAxis make_axis(int cells, int knots, int order, Edges edges) {
  FitAxis axis{SplineBasis(0, 1, knots, order), edges == Edges::zero ? order : 0, {}, {}, {}};
  for (int cell = 0; cell < cells; ++cell) axis.at_cell.push_back(axis.basis.at((cell + 0.5) / cells));
  axis.projection = projection_of(axis);
  axis.integrals.resize(axis.free_count());
  for (int k = 0; k < axis.free_count(); ++k) axis.integrals[k] = axis.basis.integral(k + axis.held);
  return axis;
}

/// The band of B'B, where B holds the free functions at the cell centres.
std::vector<double> gram_band(const FitAxis& axis) {
  std::vector<double> band(static_cast<std::size_t>(axis.free_count()) * fit_band_width);
  for (const SplineBasis::Local& local : axis.at_cell) {
    const int first = local.first - axis.held;
    const int begin = std::max(0, -first);
    const int end = std::min(axis.basis.degree() + 1, axis.free_count() - first);
    for (int a = begin; a < end; ++a) {
      for (int b = begin; b < end; ++b) {
        band[(first + a) * fit_band_width + fit_band + b - a] += local.value[a] * local.value[b];
      }
    }
  }
  return band;
}

struct DifferenceTerm {
  int i;
  int j;
  double factor;
};

void add_penalties(const FitAxis& x, const FitAxis& y, const FitWeights& weights, FitOperator<double>& matrix) {
  const auto is_free = [&](const DifferenceTerm& term) {
    return term.i >= x.held && term.i < x.held + matrix.size_x && term.j >= y.held && term.j < y.held + matrix.size_y;
  };
  const auto add_square = [&](double weight, std::initializer_list<DifferenceTerm> difference) {
    for (const DifferenceTerm& a : difference) {
      for (const DifferenceTerm& b : difference) {
        if (weight == 0 || !is_free(a) || !is_free(b)) continue;
        const auto tap = std::ranges::find(penalty_taps, std::array{b.i - a.i, b.j - a.j}) - penalty_taps.begin();
        const std::ptrdiff_t row = (a.j - y.held) * matrix.size_x + a.i - x.held;
        matrix.penalty[row * matrix.tap_count + tap] += weight / weights.mse * a.factor * b.factor;
      }
    }
  };
  for (int i = 0; i + 1 < x.basis.size(); ++i) {
    for (int j = 0; j + 1 < y.basis.size(); ++j) {
      add_square(weights.tv, {{i + 1, j, 1}, {i, j, -1}});
      add_square(weights.tv, {{i, j + 1, 1}, {i, j, -1}});
      if (i == 0 || j == 0) continue;
      add_square(weights.tikhonov, {{i + 1, j, 1}, {i, j, -2}, {i - 1, j, 1}});
      add_square(weights.tikhonov, {{i, j + 1, 1}, {i, j, -2}, {i, j - 1, 1}});
      add_square(2 * weights.tikhonov, {{i + 1, j + 1, 1}, {i + 1, j - 1, -1}, {i - 1, j + 1, -1}, {i - 1, j - 1, 1}});
    }
  }
}

FitOperator<double> make_operator(const FitSystem& system, const FitWeights& weights) {
  FitOperator<double> matrix;
  matrix.size_x = system.x.free_count();
  matrix.size_y = system.y.free_count();
  matrix.tap_count = weights.tikhonov > 0 ? static_cast<int>(penalty_taps.size()) : tv_tap_count;
  matrix.gram_x = gram_band(system.x);
  matrix.gram_y = gram_band(system.y);
  matrix.penalty.resize(static_cast<std::size_t>(matrix.size_x) * matrix.size_y * matrix.tap_count);
  add_penalties(system.x, system.y, weights, matrix);
  return matrix;
}

/// H multiplied out, which the iteration itself never needs.
Eigen::SparseMatrix<double> assemble(const FitOperator<double>& matrix) {
  std::vector<Eigen::Triplet<double>> entries;
  const int size = matrix.size_x * matrix.size_y;
  for (int row = 0; row < size; ++row) {
    const int i = row % matrix.size_x;
    const int j = row / matrix.size_x;
    const auto add = [&](int dx, int dy, double value) {
      if (value != 0) entries.emplace_back(row, row + dy * matrix.size_x + dx, value);
    };
    for (int a = 0; a < fit_band_width; ++a) {
      for (int b = 0; b < fit_band_width; ++b) {
        add(a - fit_band, b - fit_band, matrix.gram_x[i * fit_band_width + a] * matrix.gram_y[j * fit_band_width + b]);
      }
    }
    for (int k = 0; k < matrix.tap_count; ++k) {
      add(penalty_taps[k][0], penalty_taps[k][1], matrix.penalty[row * matrix.tap_count + k]);
    }
  }
  Eigen::SparseMatrix<double> full(size, size);
  full.setFromTriplets(entries.begin(), entries.end());
  return full;
}

/// The smallest eigenvalue of diag(1 / row_sums) H, by inverse iteration; 0 if H is singular. The largest is at most 1.
double smallest_eigenvalue(const Eigen::SparseMatrix<double>& full, const Eigen::VectorXd& row_sums) {
  const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Lower, Eigen::NaturalOrdering<int>> factors(full);
  if (factors.info() != Eigen::Success) return 0;
  // A chirp has a share of every frequency.
  Eigen::VectorXd mode = Eigen::ArrayXd::LinSpaced(full.rows(), 1, static_cast<double>(full.rows())).square().sin();
  double growth = 1;
  for (int iteration = 0; iteration < 20; ++iteration) {
    const Eigen::VectorXd weighted = row_sums.cwiseProduct(mode) / growth;
    mode = factors.solve(weighted);
    growth = std::sqrt(mode.dot(row_sums.cwiseProduct(mode)));
  }
  return std::isfinite(growth) ? 1 / growth : 0;
}

FitOperator<float> in_single_precision(const FitOperator<double>& matrix) {
  const auto narrow = [](const std::vector<double>& values) {
    return std::vector<float>(values.begin(), values.end());
  };
  return {.size_x = matrix.size_x,
          .size_y = matrix.size_y,
          .tap_count = matrix.tap_count,
          .gram_x = narrow(matrix.gram_x),
          .gram_y = narrow(matrix.gram_y),
          .penalty = narrow(matrix.penalty),
          .step = narrow(matrix.step),
          .momentum = static_cast<float>(matrix.momentum),
          .final_step = static_cast<float>(matrix.final_step),
          .max_iterations = matrix.max_iterations};
}

}  // namespace

Eigen::SparseMatrix<double> normal_matrix(const FitSystem& system, const FitWeights& weights) {
  return assemble(make_operator(system, weights));
}

FitSystem make_fit_system(std::array<int, 2> cells, const FitOptions& options) {
  constexpr double singular_below = 1e-9;
  constexpr double float_resolution = 5e-7;  // a few roundings of the largest coefficient

  check_options(cells, options);
  FitSystem system{make_axis(cells[0], options.knots[0], options.degree[0], options.edges),
                   make_axis(cells[1], options.knots[1], options.degree[1], options.edges),
                   {}};
  FitOperator<double> matrix = make_operator(system, options.weights);
  const Eigen::SparseMatrix<double> full = assemble(matrix);
  const Eigen::VectorXd row_sums = full.cwiseAbs() * Eigen::VectorXd::Ones(full.cols());
  const double convexity = smallest_eigenvalue(full, row_sums);
  if (convexity < singular_below) {
    throw std::invalid_argument(std::to_string(cells[0]) + " x " + std::to_string(cells[1]) +
                                " cells cannot determine " + std::to_string(matrix.size_x) + " x " +
                                std::to_string(matrix.size_y) + " coefficients: use fewer knots or a larger TV weight");
  }
  for (const double sum : row_sums) matrix.step.push_back(1 / sum);
  matrix.momentum = (1 - std::sqrt(convexity)) / (1 + std::sqrt(convexity));
  // A step of length s leaves an error of about s / convexity at most.
  matrix.final_step = options.tolerance * convexity;
  matrix.max_iterations = options.max_iterations;

  if (matrix.final_step >= float_resolution) {
    system.matrix = in_single_precision(matrix);
  } else {
    system.matrix = std::move(matrix);
  }
  return system;
}

}  // namespace riskway
