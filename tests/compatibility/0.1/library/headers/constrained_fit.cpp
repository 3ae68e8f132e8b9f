#include "riskmap/constrained_fit.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_constrained_fit(const Pmf& pmf, const FitOptions& options) {
  values<Spline>(constrained_fit(pmf, options, FitConstraint::conservative),
                 constrained_fit(pmf, options, FitConstraint::unit_volume));
}

}  // namespace compatibility
