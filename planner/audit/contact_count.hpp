#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/prediction/predictor.hpp"

namespace riskway {

/// The same name at the same time gives the same futures, and any other gives independent ones.
struct Draw {
  std::string_view name;
  int samples = 0;
};

/// The first contact in one future of one actor.
struct SampleContact {
  std::int64_t sample = 0;  ///< names the future within the draw
  double mass = 0;
  double time = 0;  ///< s until the plan's step in which it happens
};

struct ActorCount {
  double probability = 0;
  double harm = 0;  ///< as `Audit::harm`
  std::vector<SampleContact> samples{};
};

/// For each prediction, the futures in which the first `end` seconds of the plan touch it.
std::vector<ActorCount> count_contacts(const PredictionSetup& setup, const Plan& plan, double end,
                                       const Observation& observation, std::span<const Prediction* const> predictions,
                                       const Draw& draw, bool lists_samples = false);

}  // namespace riskway
