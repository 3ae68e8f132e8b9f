#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "planner/base/binomial.hpp"

namespace riskway {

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
/// The parts count as a sample.
class ClusteredMean {
 public:
  /// Parts without values count for nothing.
  explicit ClusteredMean(std::span<const RatioPart> parts = {});
  void add(const RatioPart& part);

  [[nodiscard]] double count() const { return values_; }
  [[nodiscard]] double average() const { return mean_; }
  /// For values with known bounds, however skewed. Each end allows for one more part at that bound (Gaffke 2005), so
  /// for values of 0 and 1 it is Clopper and Pearson's.
  [[nodiscard]] Estimate mean_within(double lowest, double highest) const;
  /// For values without bounds: Student's interval, widened to the above for the range that has been seen. Parts that
  /// are all the same bound nothing.
  [[nodiscard]] Estimate mean() const;
  /// One-sided, against a true mean of at most 0.
  [[nodiscard]] double p_value() const;
  /// How many independent values of this variance would have the same standard error: at least one for each part, and
  /// at most all (Kish 1965). A single part tells nothing, and its values then all count.
  [[nodiscard]] double effective_count(double variance) const;

 private:
  [[nodiscard]] double standard_error() const;
  [[nodiscard]] double end_toward(double bound, double farthest) const;

  double parts_ = 0;
  double values_ = 0;
  double sum_ = 0;
  double mean_ = 0;
  // Over the parts, with r = sum - mean * count: the sums of r^2, r * count and count^2.
  double squares_ = 0;
  double products_ = 0;
  double squared_counts_ = 0;
  double largest_count_ = 0;
  // Of the parts' own means.
  double least_ = std::numeric_limits<double>::infinity();
  double most_ = -std::numeric_limits<double>::infinity();
};

/// A running mean and variance.
class Tally {
 public:
  void add(double value);

  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] double average() const { return mean_; }
  /// With Student's interval, which is infinite for fewer than two values.
  [[nodiscard]] Estimate mean() const;

 private:
  [[nodiscard]] double standard_error() const;

  std::int64_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;  // of the differences from the mean
};

/// The exact one-sided p-value of the sign test, or McNemar's, if so many pairs got better and worse. The counts need
/// not be whole.
double sign_test(double better, double worse);

}  // namespace riskway
