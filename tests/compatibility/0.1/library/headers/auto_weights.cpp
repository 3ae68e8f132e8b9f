#include "riskmap/auto_weights.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_auto_weights(std::span<const Pmf> pmfs, const FitOptions& options) {
  values<double>(effective_samples(pmfs[0]));
  values<std::vector<FitWeights>>(auto_weights(pmfs, options));
}

}  // namespace compatibility
