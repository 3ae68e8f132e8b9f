#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace riskway {

/// One side of a limit, as a gap that must stay positive and its multiplier.
struct LimitSide {
  bool exists = false;
  double bound = 0;
  double sign = 1;  ///< the gap is sign * (slack - bound)
  double multiplier = 0;
  double multiplier_step = 0;

  [[nodiscard]] double gap(double slack) const { return sign * (slack - bound); }
};

/// Bounds on one function h of a stage, for a primal-dual interior-point method: h = slack, with the slack strictly
/// between the bounds. Equal bounds make it an equality, held by a multiplier and a very stiff spring.
///
/// Eliminating the slack and the multipliers from Newton's equations leaves a quadratic in h, which is added to the
/// stage's cost: stiffness * dh^2 / 2 + pull * dh.
class Limit {
 public:
  Limit() = default;
  Limit(int function, double lower, double upper)
      : function_(function),
        is_equality_(lower == upper),
        sides_{LimitSide{!is_equality_ && std::isfinite(lower), lower, 1},
               LimitSide{!is_equality_ && std::isfinite(upper), upper, -1}} {}

  [[nodiscard]] int function() const { return function_; }
  [[nodiscard]] double slack() const { return slack_; }
  [[nodiscard]] double lower_multiplier() const { return sides_[0].multiplier; }
  [[nodiscard]] double upper_multiplier() const { return sides_[1].multiplier; }
  /// Of h in the Lagrangian.
  [[nodiscard]] double multiplier() const { return upper_multiplier() - lower_multiplier(); }

  /// Puts the slack near `value` but inside, with multipliers on the central path.
  void start_cold(double value, double barrier) {
    constexpr double push = 1e-3;
    const double range = sides_[1].bound - sides_[0].bound;
    slack_ = is_equality_ ? sides_[0].bound : value;
    for (const LimitSide& side : sides_) {
      const double least_gap = push * std::min(range, std::max(1.0, std::abs(side.bound)));
      if (side.exists && side.gap(slack_) < least_gap) slack_ = side.bound + side.sign * least_gap;
    }
    for (LimitSide& side : sides_) side.multiplier = side.exists ? barrier / side.gap(slack_) : 0;
  }

  /// Takes over an earlier multiplier of h, after a cold start.
  void warm_up(double multiplier) {
    constexpr double least = 1e-5;
    for (LimitSide& side : sides_) {
      if (side.exists) side.multiplier = std::max(least, -side.sign * multiplier);
    }
    if (is_equality_) sides_[1].multiplier = multiplier;
  }

  [[nodiscard]] double stiffness() const {
    if (is_equality_) return equality_stiffness;
    double sum = 0;
    for (const LimitSide& side : sides_) sum += side.exists ? side.multiplier / side.gap(slack_) : 0;
    return sum;
  }

  /// Slope of the barrier in the slack.
  [[nodiscard]] double barrier_slope(double barrier) const {
    double sum = 0;
    for (const LimitSide& side : sides_) sum -= side.exists ? barrier * side.sign / side.gap(slack_) : 0;
    return sum;
  }

  [[nodiscard]] double pull(double value, double barrier) const {
    return (is_equality_ ? multiplier() : barrier_slope(barrier)) + stiffness() * (value - slack_);
  }

  /// The product of the gaps at a slack; the barrier is minus its logarithm.
  [[nodiscard]] double gap_product(double slack) const {
    return (sides_[0].exists ? sides_[0].gap(slack) : 1) * (sides_[1].exists ? sides_[1].gap(slack) : 1);
  }

  /// Widens [lowest, highest] to hold each gap times its multiplier.
  void bracket_complementarity(double& lowest, double& highest) const {
    for (const LimitSide& side : sides_) {
      if (!side.exists) continue;
      lowest = std::min(lowest, side.gap(slack_) * side.multiplier);
      highest = std::max(highest, side.gap(slack_) * side.multiplier);
    }
  }

  /// The shares of a Newton step that keep gaps and multipliers positive.
  struct StepShares {
    double primal = 1;
    double dual = 1;
  };

  /// Completes Newton's step, given the linear prediction of h after it, and cuts `shares` to what this limit allows.
  /// Returns the change that the step makes to the barrier, to first order.
  double take_aim(double predicted, double barrier, StepShares& shares) {
    slack_step_ = is_equality_ ? 0 : predicted - slack_;
    if (is_equality_) sides_[1].multiplier_step = equality_stiffness * (predicted - slack_);
    const double usable = std::max(0.99, 1 - barrier);
    for (LimitSide& side : sides_) {
      if (!side.exists) continue;
      const double gap = side.gap(slack_);
      const double gap_step = side.sign * slack_step_;
      side.multiplier_step = (barrier - side.multiplier * gap_step) / gap - side.multiplier;
      if (-gap_step * shares.primal > usable * gap) shares.primal = -usable * gap / gap_step;
      if (-side.multiplier_step * shares.dual > usable * side.multiplier) {
        shares.dual = -usable * side.multiplier / side.multiplier_step;
      }
    }
    return barrier_slope(barrier) * slack_step_;
  }

  /// The slack after a share of the step, where h is `value`. It is h itself unless that is much nearer a bound, so
  /// that the curvature of a constraint which does not bind never shortens a step.
  [[nodiscard]] double trial_slack(double share, double value) const {
    const double stepped = slack_ + share * slack_step_;
    const auto keeps_off = [&](const LimitSide& side) {
      return !side.exists || side.gap(value) >= side.gap(stepped) / 2;
    };
    return !is_equality_ && keeps_off(sides_[0]) && keeps_off(sides_[1]) ? value : stepped;
  }

  void accept(const StepShares& shares, double value) {
    slack_ = trial_slack(shares.primal, value);
    for (LimitSide& side : sides_)
      side.multiplier += (is_equality_ ? shares.primal : shares.dual) * side.multiplier_step;
  }

 private:
  static constexpr double equality_stiffness = 1e7;

  int function_ = 0;
  bool is_equality_ = false;
  std::array<LimitSide, 2> sides_;
  double slack_ = 0;
  double slack_step_ = 0;
};

}  // namespace riskway
