#include "sim/scenario/settings.hpp"

#include <cmath>

namespace riskway {

MotionModels default_motion_models() {
  // All but the object's are set on recordings: see docs/risk.md. A bus moves as a truck, and a motorcycle as a car.
  const MotionModel car{.position_noise = 0.05,
                        .speed_noise = 0.15,
                        .drift_noise = 0.05,
                        .heading_noise = 0.25 * degree,
                        .speed_process_noise = 0.55,
                        .drift_process_noise = 0.1,
                        .drift_decay = 1,
                        .typical_speed = 4,
                        .noise_share_at_rest = 0.03,
                        .forward_only = true,
                        .brake_weight = 0.04,
                        .accelerate_weight = 0.02,
                        .erratic_weight = 0.3,
                        .erratic_factor = 3,
                        .trend_share = 0.85,
                        .follows_lanes = true};
  MotionModel truck = car;
  truck.speed_process_noise = 0.4;
  truck.braking = 2.5;
  truck.acceleration = 0.8;
  const MotionModel bicycle{.position_noise = 0.05,
                            .speed_noise = 0.2,
                            .drift_noise = 0.08,
                            .heading_noise = 0.5 * degree,
                            .speed_process_noise = 0.3,
                            .drift_process_noise = 0.12,
                            .drift_decay = 1,
                            .typical_speed = 5,
                            .noise_share_at_rest = 0.2,
                            .forward_only = true,
                            .brake_weight = 0.05,
                            .braking = 2,
                            .erratic_weight = 0.25,
                            .erratic_factor = 2.5,
                            .trend_share = 0.85,
                            .follows_lanes = true};
  const MotionModel pedestrian{.position_noise = 0.02,
                               .speed_noise = 0.05,
                               .drift_noise = 0.05,
                               .speed_process_noise = 0.14,
                               .drift_process_noise = 0.14,
                               .typical_speed = 1.2,
                               .noise_share_at_rest = 0.5,
                               .max_noise_share = 3,
                               .brake_weight = 0.02,
                               .braking = 1,
                               .erratic_weight = 0.2,
                               .erratic_factor = 2.2};
  const MotionModel object{
      .position_noise = 0.03, .speed_noise = 0.1, .drift_noise = 0.1, .noise_share_at_rest = 0, .max_noise_share = 3};
  return {car, truck, bicycle, pedestrian, object, truck, car};
}

double MotionModel::drift_kick(double step) const {
  return drift_process_noise *
         std::sqrt(drift_decay > 0 ? -std::expm1(-2 * drift_decay * step) / (2 * drift_decay) : step);
}

FitOptions PredictionSettings::fit_options() const {
  // The tolerance is far below the sampling noise of any PMF.
  return {
      .knots = {knots, knots}, .degree = {degree, degree}, .weights = weights, .edges = Edges::zero, .tolerance = 1e-3};
}

}  // namespace riskway
