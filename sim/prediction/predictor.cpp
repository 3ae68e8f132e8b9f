#include "sim/prediction/predictor.hpp"

#include "sim/prediction/particle_predictor.hpp"

namespace riskway {

FitOptions PredictionSettings::fit_options() const {
  // The tolerance is far below the sampling noise of any PMF.
  return {
      .knots = {knots, knots}, .degree = {degree, degree}, .weights = weights, .edges = Edges::zero, .tolerance = 1e-3};
}

Registry<Predictor, const PredictionSetup&>& predictors() {
  static Registry<Predictor, const PredictionSetup&> registry({{"particles", make_particle_predictor}});
  return registry;
}

}  // namespace riskway
