#pragma once

#include "planner/model/registry.hpp"
#include "planner/model/settings.hpp"
#include "planner/prediction/predictor.hpp"

namespace riskway {

using PredictorRegistry = Registry<Predictor, const PredictionSetup&>;

/// The predictors that `prediction.kind` can name. Add yours before reading a scenario.
PredictorRegistry& predictors();

/// Whether one of the two may read the coefficients of the built-in predictor's maps.
bool needs_whole_maps(const PredictionSettings& prediction, const PlannerSettings& planner);

}  // namespace riskway
