#include "riskmap/fit/quadratic_program.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace riskway {
namespace {

/// A point of the iteration, or a step from one.
struct InteriorPoint {
  Eigen::VectorXd solution;
  Eigen::ArrayXd slacks;  // of the bounds, then of the covers
  Eigen::ArrayXd multipliers;

  [[nodiscard]] InteriorPoint moved(const InteriorPoint& step, double length) const {
    return {solution + length * step.solution, slacks + length * step.slacks, multipliers + length * step.multipliers};
  }

  /// How much of `step` leaves no slack or multiplier negative; at most 2.
  [[nodiscard]] double room_for(const InteriorPoint& step) const {
    return 1 / std::max({0.5, (-step.slacks / slacks).maxCoeff(), (-step.multipliers / multipliers).maxCoeff()});
  }

  [[nodiscard]] double gap() const { return (slacks * multipliers).mean(); }
};

/// With G the bounds' and the covers' rows, the Newton matrix is H + G' (multipliers / slacks) G, as banded as H.
class NewtonSystem {
 public:
  explicit NewtonSystem(const QuadraticProgram& program) : program_(program), transposed_(program.cover.transpose()) {}

  [[nodiscard]] Eigen::ArrayXd times_rows(const Eigen::VectorXd& vector) const {
    Eigen::ArrayXd result(vector.size() + program_.cover.rows());
    result.head(vector.size()) = vector;
    result.tail(program_.cover.rows()) = Eigen::VectorXd(program_.cover * vector);
    return result;
  }

  bool factorise(const InteriorPoint& point) {
    const Eigen::VectorXd stiffness = point.multipliers / point.slacks;
    const Eigen::SparseMatrix<double> weighted = transposed_ * stiffness.tail(transposed_.cols()).asDiagonal();
    Eigen::SparseMatrix<double> matrix = weighted * program_.cover;
    matrix += program_.hessian;
    matrix.diagonal() += stiffness.head(matrix.rows());
    factors_.compute(matrix);
    return factors_.info() == Eigen::Success;
  }

  /// The step toward stationarity and slacks * multipliers = `products`.
  [[nodiscard]] InteriorPoint step(const InteriorPoint& point, const Eigen::ArrayXd& products) const {
    const Eigen::VectorXd pull = products / point.slacks;
    Eigen::VectorXd force = program_.linear + pull.head(transposed_.rows());
    force += transposed_ * pull.tail(transposed_.cols());
    force -= program_.hessian * point.solution;
    InteriorPoint step{factors_.solve(force), {}, {}};
    if (const Eigen::VectorXd& weights = program_.sum_weights; weights.size() > 0) {
      const Eigen::VectorXd response = factors_.solve(weights);
      const double multiplier = (1 - weights.dot(point.solution + step.solution)) / weights.dot(response);
      step.solution += multiplier * response;
    }
    step.slacks = times_rows(step.solution);
    step.multipliers = pull.array() - point.multipliers * (1 + step.slacks / point.slacks);
    return step;
  }

 private:
  const QuadraticProgram& program_;
  Eigen::SparseMatrix<double> transposed_;
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Lower, Eigen::NaturalOrdering<int>> factors_;
};

}  // namespace

Eigen::VectorXd solve_quadratic_program(const QuadraticProgram& program) {
  constexpr int max_iterations = 200;
  constexpr double final_gap = 1e-13;
  constexpr double acceptable_gap = 1e-9;  // if rounding ends the iteration sooner

  NewtonSystem system(program);
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(program.linear.size());
  const Eigen::ArrayXd row_sums = system.times_rows(ones);
  Eigen::ArrayXd floors = Eigen::ArrayXd::Zero(row_sums.size());
  floors.tail(program.floor.size()) = program.floor;
  const double height = 1 + 2 * (floors / row_sums).maxCoeff();
  InteriorPoint point{height * ones, height * row_sums - floors, {}};
  const double pull = height * Eigen::VectorXd(program.hessian * ones).cwiseAbs().maxCoeff();
  point.multipliers = pull * height / point.slacks;

  double residual = 1;  // the share that is left of the first point's error in the linear conditions
  const auto is_within = [&](double gap) {
    const double scale = std::max(1.0, point.solution.dot(program.hessian * point.solution) / ones.sum());
    return point.gap() < gap * scale && residual * pull < 1e3 * gap * scale;
  };
  for (int iteration = 0; iteration < max_iterations && !is_within(final_gap) && system.factorise(point); ++iteration) {
    const InteriorPoint trial = system.step(point, Eigen::ArrayXd::Zero(floors.size()));
    const double progress = point.moved(trial, std::min(1.0, point.room_for(trial))).gap() / point.gap();
    const InteriorPoint step =
        system.step(point, std::pow(progress, 3) * point.gap() - trial.slacks * trial.multipliers);
    const double length = std::min(1.0, 0.99 * point.room_for(step));
    point = point.moved(step, length);
    residual *= 1 - length;
  }
  if (!is_within(acceptable_gap)) throw std::runtime_error("the constrained fit did not converge");
  return point.solution;
}

}  // namespace riskway
