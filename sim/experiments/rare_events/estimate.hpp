#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "sim/experiments/campaign/sweep.hpp"
#include "sim/experiments/rare_events/importance_sampler.hpp"

namespace riskway {

struct LikelyFailure {
  double distance = 0;  ///< of its parameters from their medians, in standard deviations
  std::string outcome;
  std::string problems;
  std::string repeat;
};

struct ParameterRole {
  std::string name;
  double importance = 0;  ///< nats by which its distribution among the failures differs from its own
  Estimate failing;       ///< its median among them, and the range that has 90 % of them
};

struct FailureEstimate {
  std::string scenario;
  FailureProbability probability;
  std::int64_t runs = 0;
  std::int64_t failures = 0;
  std::int64_t errors = 0;  ///< failures that crashed or hung
  std::vector<LikelyFailure> likeliest;
  std::vector<ParameterRole> parameters;  ///< the most important first; none without an estimate
  std::vector<std::string> warnings;
};

/// Does the backlog of the campaign in a folder, after so many runs of earlier stages.
using StageWorker = std::function<void(const std::filesystem::path&, const Campaign&, const Backlog&, std::int64_t)>;

/// Spends the runs of a campaign of one scenario and one setting on importance sampling. Each stage is a campaign in a
/// subfolder, so a second call resumes. It writes estimate.json and results.csv. `program` is what to call riskway.
/// Throws InputError.
FailureEstimate estimate_failures(const std::filesystem::path& folder, const Campaign& plain, const StageWorker& work,
                                  const std::string& program);

std::string estimate_document(const FailureEstimate& estimate);
std::string estimate_text(const FailureEstimate& estimate);

}  // namespace riskway
