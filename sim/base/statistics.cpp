#include "sim/base/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <limits>
#include <vector>

#include "planner/base/random.hpp"

namespace riskway {
namespace {

/// Long doubles are several times slower, and their digits are not needed.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using StudentsT = boost::math::students_t_distribution<double, InDoubles>;

}  // namespace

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
  sum_ += sum;
  const double shift = sum_ / values_ - mean_;
  mean_ = sum_ / values_;
  const double residual = sum - mean_ * count;
  squares_ += shift * (shift * squared_counts_ - 2 * products_) + residual * residual;
  products_ += residual * count - shift * squared_counts_;
  squared_counts_ += count * count;
  largest_count_ = std::max(largest_count_, count);
  least_ = std::min(least_, sum / count);
  most_ = std::max(most_, sum / count);
}

double ClusteredMean::standard_error() const {
  return std::sqrt(std::max(squares_, 0.0) * parts_ / (parts_ - 1)) / values_;
}

// A quantile of the mean under Dirichlet weights on the parts and on one more at the bound. That distribution is taken
// for the beta distribution with its range, mean and variance.
double ClusteredMean::end_toward(double bound, double farthest) const {
  const double span = bound - farthest;
  if (std::abs(span) < 1e-12) return bound;
  const double total = values_ + largest_count_;
  const double shift = (bound - mean_) * largest_count_ / total;
  const double added = (bound - mean_ - shift) * largest_count_;
  const double squares = squares_ + shift * (shift * squared_counts_ - 2 * products_) + added * added;
  const double variance = squares / (total * total + squared_counts_ + largest_count_ * largest_count_);
  const double share = (mean_ + shift - farthest) / span;
  const double size = share * (1 - share) * span * span / variance - 1;
  if (!(size > 0) || !std::isfinite(size)) return bound;
  return farthest + span * beta_quantile(share * size, (1 - share) * size, 1 - tail_share);
}

Estimate ClusteredMean::mean_within(double lowest, double highest) const {
  if (parts_ == 0) return {0, lowest, highest};
  const double mean = std::clamp(mean_, least_, most_);
  return {mean, std::min(mean, end_toward(lowest, most_)), std::max(mean, end_toward(highest, least_))};
}

Estimate ClusteredMean::mean() const {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (most_ - least_ < 1e-12 * (1 + std::abs(mean_))) return {mean_, -infinity, infinity};
  const double reach = standard_error() * quantile(StudentsT(parts_ - 1), 1 - tail_share);
  const auto [mean, lower, upper] = mean_within(least_, most_);
  return {mean, std::min(lower, mean - reach), std::max(upper, mean + reach)};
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
  return std::max(parts_, count);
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

double sign_test(double better, double worse) {
  return worse > 0 ? boost::math::ibeta(worse, better + 1, 0.5, InDoubles()) : 1;
}

}  // namespace riskway
