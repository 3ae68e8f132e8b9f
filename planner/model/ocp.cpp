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

}  // namespace riskway
