#include "sim/base/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <limits>

namespace riskway {
namespace {

/// Long doubles are several times slower, and their digits are not needed.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using StudentsT = boost::math::students_t_distribution<double, InDoubles>;

constexpr double tail_share = 0.025;

}  // namespace

Estimate binomial_estimate(double hits, double trials) {
  if (trials <= 0) return {0, 0, 1};
  const double misses = trials - hits;
  constexpr double none = 0.01;  // the bound for fewer is within 1e-160 of its end
  return {hits / trials, hits < none ? 0 : boost::math::ibeta_inv(hits, misses + 1, tail_share, InDoubles()),
          misses < none ? 1 : boost::math::ibeta_inv(hits + 1, misses, 1 - tail_share, InDoubles())};
}

void Tally::add(double value) {
  const double surprise = value - mean_;
  mean_ += surprise / static_cast<double>(++count_);
  squares_ += surprise * (value - mean_);
}

double Tally::standard_error() const {
  return std::sqrt(squares_ / static_cast<double>(count_ - 1) / static_cast<double>(count_));
}

Estimate Tally::mean() const {
  const double reach = count_ < 2
                           ? std::numeric_limits<double>::infinity()
                           : standard_error() * quantile(StudentsT(static_cast<double>(count_ - 1)), 1 - tail_share);
  return {mean_, mean_ - reach, mean_ + reach};
}

double Tally::p_value_above(double bound) const {
  if (count_ < 2) return 1;
  if (squares_ <= 0) return mean_ > bound ? 0 : 1;
  return cdf(StudentsT(static_cast<double>(count_ - 1)), (bound - mean_) / standard_error());
}

Estimate PairedCounts::difference() const {
  constexpr double z = 1.959964;
  const auto change = static_cast<double>(only_second - only_first);
  const double padded = static_cast<double>(pairs) + 2;
  const double reach = z * std::sqrt(static_cast<double>(only_first + only_second) + 1 - change * change / padded);
  return {change / std::max(1.0, padded - 2), std::max(-1.0, (change - reach) / padded),
          std::min(1.0, (change + reach) / padded)};
}

double PairedCounts::p_value() const {
  if (only_second == 0) return 1;
  return boost::math::ibeta(static_cast<double>(only_second), static_cast<double>(only_first) + 1, 0.5, InDoubles());
}

}  // namespace riskway
