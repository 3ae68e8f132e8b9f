#include "planner/model/ocp.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace riskway {

StageBounds StageBounds::none() {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  StageBounds bounds{StageVector::Constant(-infinity), StageVector::Constant(infinity)};
  bounds.constraint_lower.fill(-infinity);
  bounds.constraint_upper.fill(infinity);
  return bounds;
}

bool OcpShape::couples(int i, int j) const {
  return std::ranges::any_of(coupled, [&](const VariableSet& set) { return set[i] && set[j]; });
}

void check_start(const OcpShape& shape, const Trajectory& guess, std::span<const StageMultipliers> multipliers) {
  if (std::ssize(guess) != shape.intervals + 1 || (!multipliers.empty() && multipliers.size() != guess.size())) {
    throw std::invalid_argument("a starting guess needs one stage for each node");
  }
}

std::string_view name_of(SolveStatus status) {
  constexpr std::array<std::string_view, 5> names{"converged", "iteration_limit", "infeasible", "failed", "given_up"};
  return names.at(static_cast<std::size_t>(status));
}

}  // namespace riskway
