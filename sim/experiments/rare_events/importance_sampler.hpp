#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "sim/base/normal_mixture.hpp"
#include "sim/base/statistics.hpp"
#include "sim/experiments/rare_events/mixture_fit.hpp"

namespace riskway {

/// Runs that are drawn from one proposal.
struct SamplingStage {
  NormalMixture proposal;
  std::int64_t runs = 0;
  bool is_last = false;
};

struct SampledRun {
  NormalMixture::Draw draw;
  bool has_failed = false;
  std::vector<double> margins{};  ///< 0 or less where a bound is broken; not finite where that is unknown
  bool is_valid = true;           ///< if not, the draw is outside the distribution, and neither fails nor passes
};

struct FailureProbability {
  Estimate estimate;           ///< without a value, its interval is the exact one of the plain runs
  std::string why_no_value{};  ///< empty if it has one
  std::int64_t plain_runs = 0;
  std::int64_t plain_failures = 0;
  double effective_failures = 0;
  double equivalent_runs = 0;  ///< plain ones that would give the same interval
  double valid_share = 1;      ///< of the plain draws
};

/// Adaptive importance sampling in standard normal coordinates. The early stages move the proposal to the failures, and
/// along each margin toward others, by the cross-entropy method. Only the last stage is counted, so the estimate has
/// no bias.
class ImportanceSampler {
 public:
  ImportanceSampler(int dimensions, std::int64_t runs) : dimensions_(dimensions), budget_(runs) {}

  /// Nothing after the last.
  [[nodiscard]] std::optional<SamplingStage> next_stage() const;
  void add(SamplingStage stage, std::vector<SampledRun> runs);

  /// Among the valid draws. It needs the last stage.
  [[nodiscard]] FailureProbability result() const;

 private:
  /// The last stage's, whose weights sum to the probability of a valid draw that fails.
  [[nodiscard]] std::vector<WeightedPoint> counted_failures() const;
  [[nodiscard]] std::vector<std::vector<WeightedPoint>> near_misses(std::span<const double> masses, double level) const;

  int dimensions_;
  std::int64_t budget_;
  std::vector<SamplingStage> stages_;
  std::vector<SampledRun> runs_;
  // For each early run, 1 over the probability that it stands for if all stages count as one (Cornuet et al. 2012).
  std::vector<double> densities_;
};

}  // namespace riskway
