#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <span>

namespace riskway {

/// One stage of a linear-quadratic problem in the step dz = (dx, du):
///
///     minimise sum of dz' hessian dz / 2 + gradient' dz,   where dx at the next stage = dynamics dz + defect.
template <int States, int Inputs>
struct LqStage {
  static constexpr int inputs = Inputs;
  static constexpr int size = States + inputs;
  using StateVector = Eigen::Matrix<double, States, 1>;
  using Vector = Eigen::Matrix<double, size, 1>;

  Eigen::Matrix<double, size, size> hessian;
  Vector gradient;
  Eigen::Matrix<double, size, States> dynamics_transposed;
  StateVector defect;

  // The cost to go is dx' curvature dx / 2 + slope' dx, under the policy du = gain dx + offset.
  Eigen::Matrix<double, States, States> curvature;
  StateVector slope;
  Eigen::Matrix<double, inputs, States> gain;
  Eigen::Matrix<double, inputs, 1> offset;

  Vector step;
  StateVector multipliers;  ///< of this stage's dynamics
};

/// By Sylvester's criterion, with a margin for rounding.
template <int Size>
bool is_positive_definite(const Eigen::Matrix<double, Size, Size>& matrix) {
  if constexpr (Size == 1) {
    return matrix(0, 0) > 0;
  } else {
    return is_positive_definite<Size - 1>(matrix.template topLeftCorner<Size - 1, Size - 1>()) &&
           matrix.determinant() > 1e-14 * std::abs(matrix.diagonal().prod());
  }
}

/// The Riccati recursion, with `shift` added to the diagonal of every Hessian. It fails exactly when the problem is not
/// strictly convex in the inputs, which makes it the inertia test too.
template <int States, int Inputs>
bool sweep_backward(std::span<LqStage<States, Inputs>> stages, double shift) {
  using Lq = LqStage<States, Inputs>;
  Lq& last = stages.back();
  last.curvature = last.hessian.template topLeftCorner<States, States>();
  last.curvature.diagonal().array() += shift;
  last.slope = last.gradient.template head<States>();
  for (std::size_t k = stages.size() - 1; k-- > 0;) {
    Lq& stage = stages[k];
    const Lq& next = stages[k + 1];
    const Eigen::Matrix<double, Lq::size, States> weighted = stage.dynamics_transposed.lazyProduct(next.curvature);
    Eigen::Matrix<double, Lq::size, Lq::size> hessian =
        stage.hessian + weighted.lazyProduct(stage.dynamics_transposed.transpose());
    hessian.diagonal().array() += shift;
    const typename Lq::Vector gradient =
        stage.gradient + weighted.lazyProduct(stage.defect) + stage.dynamics_transposed.lazyProduct(next.slope);

    const Eigen::Matrix<double, Inputs, Inputs> in_inputs = hessian.template bottomRightCorner<Inputs, Inputs>();
    if (!is_positive_definite(in_inputs)) return false;
    const Eigen::Matrix<double, Inputs, Inputs> inverse = in_inputs.inverse();
    const Eigen::Matrix<double, States, Inputs> mixed = hessian.template topRightCorner<States, Inputs>();
    stage.gain = -inverse.lazyProduct(mixed.transpose());
    stage.offset = -inverse * gradient.template tail<Inputs>();
    const Eigen::Matrix<double, States, States> curvature =
        hessian.template topLeftCorner<States, States>() + mixed.lazyProduct(stage.gain);
    stage.curvature = (curvature + curvature.transpose()) / 2;
    stage.slope = gradient.template head<States>() + mixed * stage.offset;
  }
  return true;
}

/// Fills in the steps and multipliers after a backward sweep. The first stage's states do not move.
template <int States, int Inputs>
void sweep_forward(std::span<LqStage<States, Inputs>> stages) {
  stages.front().step.setZero();
  for (std::size_t k = 0; k + 1 < stages.size(); ++k) {
    LqStage<States, Inputs>& stage = stages[k];
    LqStage<States, Inputs>& next = stages[k + 1];
    stage.step.template tail<Inputs>() = stage.gain.lazyProduct(stage.step.template head<States>()) + stage.offset;
    const Eigen::Matrix<double, States, 1> moved =
        stage.dynamics_transposed.transpose().lazyProduct(stage.step) + stage.defect;
    next.step << moved, Eigen::Matrix<double, Inputs, 1>::Zero();
    stage.multipliers = next.curvature.lazyProduct(moved) + next.slope;
  }
}

}  // namespace riskway
