#pragma once

namespace riskway {

/// Wall time (s) that went into the phases of one cycle, or of all.
struct PhaseTimes {
  double predict = 0;  ///< propagating samples into PMFs
  double fit = 0;
  double solve = 0;  ///< inside the solver, its evaluations of the problem included
  double plan = 0;   ///< the rest of planning: convolving, ranking guesses, checking
  double audit = 0;

  [[nodiscard]] double total() const { return predict + fit + solve + plan + audit; }
  /// Without the audit, which only watches.
  [[nodiscard]] double own() const { return total() - audit; }
};

}  // namespace riskway
