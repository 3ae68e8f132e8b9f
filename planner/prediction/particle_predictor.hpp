#pragma once

#include <memory>

#include "planner/prediction/predictor.hpp"

namespace riskway {

/// Rolls out samples of each manoeuvre, counts them into a PMF at each node, and fits a map to that. Slices whose
/// samples differ only in place and scale share the PMF and the fit. The result depends on the observation alone, and
/// not on earlier ones or on the threads of the caller's oneTBB arena. Throws std::invalid_argument for unusable
/// settings.
std::unique_ptr<Predictor> make_particle_predictor(const PredictionSetup& setup);

}  // namespace riskway
