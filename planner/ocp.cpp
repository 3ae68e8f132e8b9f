#include "planner/ocp.hpp"

#include <algorithm>
#include <limits>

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

std::string_view name_of(SolveStatus status) {
  constexpr std::array<std::string_view, 4> names{"converged", "iteration_limit", "infeasible", "failed"};
  return names.at(static_cast<std::size_t>(status));
}

}  // namespace riskway
