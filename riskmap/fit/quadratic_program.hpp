#pragma once

#include <Eigen/SparseCore>

namespace riskway {

/// Minimise c' hessian c / 2 - linear' c subject to c >= 0, cover c >= floor and, if `sum_weights` is not empty,
/// sum_weights' c = 1. The Hessian is positive definite, and `cover` has a positive entry in each row and no negative.
struct QuadraticProgram {
  Eigen::SparseMatrix<double> hessian;
  Eigen::VectorXd linear;
  Eigen::SparseMatrix<double> cover;
  Eigen::VectorXd floor;
  Eigen::VectorXd sum_weights;
};

/// Mehrotra's interior-point method, for a solution of order 1. Every iterate satisfies the inequalities.
/// Throws std::runtime_error if it does not converge.
Eigen::VectorXd solve_quadratic_program(const QuadraticProgram& program);

}  // namespace riskway
