#include "planner/base/binomial.hpp"

#include <boost/math/special_functions/beta.hpp>

namespace riskway {

// Long doubles are several times slower, and their digits are not needed.
double beta_quantile(double a, double b, double share) {
  return boost::math::ibeta_inv(a, b, share, make_policy(boost::math::policies::promote_double<false>()));
}

Estimate binomial_estimate(double hits, double trials) {
  if (trials <= 0) return {0, 0, 1};
  const double misses = trials - hits;
  constexpr double none = 0.01;  // the bound for fewer is within 1e-160 of its end
  return {hits / trials, hits < none ? 0 : beta_quantile(hits, misses + 1, tail_share),
          misses < none ? 1 : beta_quantile(hits + 1, misses, 1 - tail_share)};
}

}  // namespace riskway
