#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <span>

namespace riskway {

/// One stage of a linear-quadratic problem in the step dz = (dx, du), with two inputs:
///
///     minimise sum of dz' hessian dz / 2 + gradient' dz,   where dx at the next stage = dynamics dz + defect.
template <int States>
struct LqStage {
  static constexpr int inputs = 2;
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
  Eigen::Vector2d offset;

  Vector step;
  StateVector multipliers;  ///< of this stage's dynamics
};

/// The Riccati recursion, with `shift` added to the diagonal of every Hessian. It fails exactly when the problem is not
/// strictly convex in the inputs, which makes it the inertia test too.
template <int States>
bool sweep_backward(std::span<LqStage<States>> stages, double shift) {
  using Lq = LqStage<States>;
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

    const Eigen::Matrix2d in_inputs = hessian.template bottomRightCorner<2, 2>();
    const bool convex = in_inputs(0, 0) > 0 && in_inputs.determinant() > 1e-14 * in_inputs.diagonal().prod();
    if (!convex) return false;
    const Eigen::Matrix2d inverse = in_inputs.inverse();
    const Eigen::Matrix<double, States, 2> mixed = hessian.template topRightCorner<States, 2>();
    stage.gain = -inverse.lazyProduct(mixed.transpose());
    stage.offset = -inverse * gradient.template tail<2>();
    const Eigen::Matrix<double, States, States> curvature =
        hessian.template topLeftCorner<States, States>() + mixed.lazyProduct(stage.gain);
    stage.curvature = (curvature + curvature.transpose()) / 2;
    stage.slope = gradient.template head<States>() + mixed * stage.offset;
  }
  return true;
}

/// Fills in the steps and multipliers after a backward sweep. The first stage's states do not move.
template <int States>
void sweep_forward(std::span<LqStage<States>> stages) {
  stages.front().step.setZero();
  for (std::size_t k = 0; k + 1 < stages.size(); ++k) {
    LqStage<States>& stage = stages[k];
    LqStage<States>& next = stages[k + 1];
    stage.step.template tail<2>() = stage.gain.lazyProduct(stage.step.template head<States>()) + stage.offset;
    const Eigen::Matrix<double, States, 1> moved =
        stage.dynamics_transposed.transpose().lazyProduct(stage.step) + stage.defect;
    next.step << moved, 0, 0;
    stage.multipliers = next.curvature.lazyProduct(moved) + next.slope;
  }
}

}  // namespace riskway
