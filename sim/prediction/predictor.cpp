#include "sim/prediction/predictor.hpp"

#include "planner/planner.hpp"
#include "planner/prediction/particle_predictor.hpp"

namespace riskway {

PredictorRegistry& predictors() {
  static PredictorRegistry registry({{"particles", make_particle_predictor}});
  return registry;
}

bool needs_whole_maps(const PredictionSettings& prediction, const PlannerSettings& planner) {
  return !planners().is_built_in(planner.kind) || !predictors().is_built_in(prediction.kind);
}

}  // namespace riskway
