#pragma once

#include <memory>

#include "sim/prediction/motion_model.hpp"
#include "sim/prediction/particle_kernel.hpp"
#include "sim/prediction/predictor.hpp"

namespace riskway {

ParticleMotion particle_motion(const ManoeuvreModel& manoeuvre, double step);

/// Propagates samples of each actor's motion model, counts them into one PMF for each manoeuvre and node, and fits a
/// map to each. Every PMF has a window of its own that follows its samples, so a map is as sharp as what is known.
std::unique_ptr<Predictor> make_particle_predictor(const PredictionSetup& setup);

}  // namespace riskway
