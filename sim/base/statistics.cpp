#include "sim/base/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <limits>
#include <vector>

#include "sim/base/random.hpp"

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

double ratio_of(std::span<const RatioPart> parts) {
  RatioPart sum;
  for (const RatioPart& part : parts) sum = {sum.numerator + part.numerator, sum.denominator + part.denominator};
  return sum.denominator > 0 ? sum.numerator / sum.denominator : 0;
}

Estimate resampled_ratio(std::span<const RatioPart> parts) {
  constexpr std::size_t resamples = 2000;
  std::mt19937_64 stream = random_stream(1, "bootstrap", "");
  std::vector<RatioPart> drawn(parts.size());
  const auto counts = [](const RatioPart& part) { return part.denominator > 0; };
  if (std::ranges::count_if(parts, counts) < 5) return {ratio_of(parts), 0, std::numeric_limits<double>::infinity()};
  std::vector<double> ratios;
  while (ratios.size() < resamples) {
    for (RatioPart& part : drawn) part = parts[stream() % parts.size()];
    if (std::ranges::any_of(drawn, counts)) ratios.push_back(ratio_of(drawn));
  }
  std::ranges::sort(ratios);
  return {ratio_of(parts), ratios[resamples / 40], ratios[resamples - 1 - resamples / 40]};
}

ClusteredMean::ClusteredMean(std::span<const RatioPart> parts) {
  for (const RatioPart& part : parts) add(part);
}

void ClusteredMean::add(const RatioPart& part) {
  const auto [sum, count] = part;
  if (count <= 0) return;
  ++parts_;
  values_ += count;
  const double shift = (sum - mean_ * count) / values_;
  mean_ += shift;
  const double residual = sum - mean_ * count;
  squares_ += shift * (shift * squared_counts_ - 2 * products_) + residual * residual;
  products_ += residual * count - shift * squared_counts_;
  squared_counts_ += count * count;
}

double ClusteredMean::standard_error() const {
  return std::sqrt(std::max(squares_, 0.0) * parts_ / (parts_ - 1)) / values_;
}

Estimate ClusteredMean::mean() const {
  const double reach = parts_ < 2 ? std::numeric_limits<double>::infinity()
                                  : standard_error() * quantile(StudentsT(parts_ - 1), 1 - tail_share);
  return {mean_, mean_ - reach, mean_ + reach};
}

double ClusteredMean::p_value() const {
  if (parts_ < 2) return 1;
  if (standard_error() <= 0) return mean_ > 0 ? 0 : 1;
  return cdf(StudentsT(parts_ - 1), -mean_ / standard_error());
}

double ClusteredMean::effective_count(double variance) const {
  if (parts_ < 2) return values_;
  const double spread = standard_error();
  const double count = variance > 0 && spread > 0 ? std::min(variance / (spread * spread), values_) : values_;
  const auto reach = [](double size) { return quantile(StudentsT(size - 1), 1 - tail_share); };
  return std::max(parts_, count * std::pow(reach(values_) / reach(parts_), 2));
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
  const Estimate first = binomial_estimate(only_first, pairs);
  const Estimate second = binomial_estimate(only_second, pairs);
  // A pair counts for at most one of them, so they vary against each other, which widens their difference.
  const double rest = (1 - first.value) * (1 - second.value);
  const double opposition = rest > 0 ? std::sqrt(first.value * second.value / rest) : 0;
  const auto reach = [&](double a, double b) { return std::sqrt(a * a + b * b + 2 * opposition * a * b); };
  const double change = second.value - first.value;
  return {change, std::max(-1.0, change - reach(second.value - second.lower, first.upper - first.value)),
          std::min(1.0, change + reach(second.upper - second.value, first.value - first.lower))};
}

double PairedCounts::p_value() const {
  if (only_second == 0) return 1;
  return boost::math::ibeta(only_second, only_first + 1, 0.5, InDoubles());
}

}  // namespace riskway
