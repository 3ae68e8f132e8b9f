#pragma once

#include <functional>

#include "sim/formats/openscenario/node.hpp"

namespace riskway::openscenario {

/// The values of one parameter, or of several that vary together.
struct Distribution {
  std::vector<std::string> names;
  std::int64_t count = 0;  ///< of a deterministic one's values
  /// For a share from 0 to 1.
  std::function<Assignments(double)> quantile;
};

/// Takes a child of <Deterministic> or <Stochastic>. Throws InputError.
Distribution read_distribution(const Node& node);

/// Even between the bounds, for a parameter of type double whose constraints give it two.
std::optional<Distribution> distribution_within_constraints(const Node& declaration);

}  // namespace riskway::openscenario
