#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sim/paper/study.hpp"

namespace riskway::paper {

/// One test of a claim: on one test case, or in one variant of the OCP.
struct Check {
  std::string subject;
  bool holds = false;
  std::string measured;
};

struct Finding {
  std::string claim;      ///< the paper's
  std::string criterion;  ///< what we take it to mean
  std::vector<Check> checks;

  [[nodiscard]] int held() const;

  /// "repeats" if every check holds, "does not repeat" if none does, and otherwise "repeats in part".
  [[nodiscard]] std::string_view verdict() const;
};

std::vector<Finding> findings_of(const Study& study);

/// As in "2.5, 7.5, 0".
std::string weights_text(const FitWeights& weights);

}  // namespace riskway::paper
