#pragma once

#include <cstdint>
#include <span>

namespace riskway {

/// An estimate in its 95 % confidence interval.
struct Estimate {
  double value = 0;
  double lower = 0;
  double upper = 0;
};

/// Clopper and Pearson's exact interval for a rate. `hits` need not be whole. Without trials it is all of 0 to 1.
Estimate binomial_estimate(double hits, double trials);

/// What one independent unit, such as an actor or a run, adds to a ratio of two sums.
struct RatioPart {
  double numerator = 0;
  double denominator = 0;
};

/// 0 if the denominators are.
double ratio_of(std::span<const RatioPart> parts);
/// With the percentile interval of a bootstrap over the parts, which is the same in every call. Fewer than five parts
/// bound nothing.
Estimate resampled_ratio(std::span<const RatioPart> parts);

/// The ratio of the sums, where each part is a sum of values and their number, and the values of a part may be alike.
/// The parts count as a sample, so it has Student's interval with one degree of freedom less than there are parts.
class ClusteredMean {
 public:
  /// Parts without values count for nothing.
  explicit ClusteredMean(std::span<const RatioPart> parts = {});
  void add(const RatioPart& part);

  [[nodiscard]] Estimate mean() const;
  /// One-sided, against a true mean of at most 0.
  [[nodiscard]] double p_value() const;
  /// How many independent values of this variance would give as narrow an interval: at least one for each part, and at
  /// most all (Korn and Graubard 1998). A single part tells nothing, and its values then all count.
  [[nodiscard]] double effective_count(double variance) const;

 private:
  [[nodiscard]] double standard_error() const;

  double parts_ = 0;
  double values_ = 0;
  double mean_ = 0;
  // Over the parts, with r = sum - mean * count: the sums of r^2, r * count and count^2.
  double squares_ = 0;
  double products_ = 0;
  double squared_counts_ = 0;
};

/// A running mean and variance.
class Tally {
 public:
  void add(double value);

  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] double average() const { return mean_; }
  /// With Student's interval, which is infinite for fewer than two values.
  [[nodiscard]] Estimate mean() const;
  /// The one-sided t-test's p-value against a true mean of at most `bound`.
  [[nodiscard]] double p_value_above(double bound) const;

 private:
  [[nodiscard]] double standard_error() const;

  std::int64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;  // of the differences from the mean
};

/// Of `pairs`, a thing happened `only_second` times in the second alone, and `only_first` times in the first alone. The
/// counts need not be whole.
struct PairedCounts {
  double pairs = 0;
  double only_first = 0;
  double only_second = 0;

  /// The second's rate less the first's, with the two exact intervals combined by the method of variance estimates
  /// recovery (Zou and Donner 2008).
  [[nodiscard]] Estimate difference() const;
  /// McNemar's exact one-sided p-value against a second rate that is no higher.
  [[nodiscard]] double p_value() const;
};

}  // namespace riskway
