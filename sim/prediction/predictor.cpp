#include "sim/prediction/predictor.hpp"

#include "sim/prediction/particle_predictor.hpp"

namespace riskway {

PredictorRegistry& predictors() {
  static PredictorRegistry registry({{"particles", make_particle_predictor}});
  return registry;
}

}  // namespace riskway
