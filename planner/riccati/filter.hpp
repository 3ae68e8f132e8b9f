#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace riskway {

/// How good a point is: the objective with its barrier, and the 1-norm of the broken equations.
struct Merit {
  double objective = 0;
  double violation = 0;
};

/// The acceptance test of a filter line search, after Wächter and Biegler (2006). A step must lessen the objective or
/// the violation, and must not fall back behind earlier points in both.
class Filter {
 public:
  void start(double first_violation) {
    small_violation_ = 1e-4 * std::max(1.0, first_violation);
    max_violation_ = 1e4 * std::max(1.0, first_violation);
    forget();
  }

  /// For when the objective changes, as it does with the barrier.
  void forget() { earlier_.clear(); }

  /// `slope` is the objective's derivative along the whole step, of which `share` was taken.
  bool accept(const Merit& now, const Merit& trial, double slope, double share) {
    const auto dominates = [&](const Merit& old) {
      return old.objective <= trial.objective && old.violation <= trial.violation;
    };
    if (!std::isfinite(trial.objective + trial.violation) || trial.violation > max_violation_ ||
        std::ranges::any_of(earlier_, dominates)) {
      return false;
    }
    const double rounding = 1e-14 * std::abs(now.objective);
    if (now.violation <= small_violation_ && slope < 0 &&
        share * std::pow(-slope, 2.3) > std::pow(now.violation, 1.1)) {
      return trial.objective <= now.objective + 1e-8 * share * slope + rounding;
    }
    const Merit to_beat{now.objective - 1e-8 * now.violation + rounding, (1 - 1e-5) * now.violation};
    if (trial.objective > to_beat.objective && trial.violation > to_beat.violation) return false;
    earlier_.push_back(to_beat);
    return true;
  }

  void reserve(int iterations) { earlier_.reserve(iterations); }

 private:
  std::vector<Merit> earlier_;
  double small_violation_ = 0;
  double max_violation_ = 0;
};

}  // namespace riskway
