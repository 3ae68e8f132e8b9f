#pragma once

namespace riskway {

/// An estimate in its 95 % confidence interval.
struct Estimate {
  double value = 0;
  double lower = 0;
  double upper = 0;
};

/// The probability that such an interval leaves beyond each of its ends.
inline constexpr double tail_share = 0.025;

/// The quantile of the beta distribution with the parameters `a` and `b`.
double beta_quantile(double a, double b, double share);

/// Clopper and Pearson's exact interval for a rate. `hits` need not be whole. Without trials it is all of 0 to 1.
Estimate binomial_estimate(double hits, double trials);

}  // namespace riskway
