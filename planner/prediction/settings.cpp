#include "planner/prediction/settings.hpp"

#include <cmath>

namespace riskway {

MotionModels default_motion_models() {
  // All but the object's are from tools/studies/recordings.sh. A bus and a truck move nearly as a car, as does a
  // motorcycle.
  const MotionModel car{.position_noise = 0.05,
                        .speed_noise = 0.0114,
                        .drift_noise = 0.0154,
                        .heading_noise = 0.246 * degree,
                        .speed_process_noise = 0.704,
                        .drift_process_noise = 0.185,
                        .drift_decay = 1.18,
                        .typical_speed = 4,
                        .noise_share_at_rest = 0.312,
                        .forward_only = true,
                        .brake_weight = 0.0103,
                        .accelerate_weight = 0.0329,
                        .erratic_weight = 0.301,
                        .erratic_factor = 2.04,
                        .trend_share = 0.796,
                        .follows_lanes = true,
                        .outlier_share = 0.15,
                        .outlier_factor = 2.82,
                        .steadiness_exponent = 0.734,
                        .typical_unsteadiness = 1.01,
                        .noise_share_when_steady = 0.4};
  MotionModel truck = car;
  truck.braking = 2.5;
  truck.acceleration = 0.8;
  const MotionModel bicycle{.position_noise = 0.05,
                            .speed_noise = 0.208,
                            .drift_noise = 0.0639,
                            .heading_noise = 3.25 * degree,
                            .speed_process_noise = 0.304,
                            .drift_process_noise = 0.0466,
                            .drift_decay = 0.0103,
                            .typical_speed = 5,
                            .noise_share_at_rest = 0.999,
                            .forward_only = true,
                            .brake_weight = 0.0126,
                            .braking = 2,
                            .erratic_weight = 0.599,
                            .erratic_factor = 2.64,
                            .trend_share = 0.0501,
                            .follows_lanes = true,
                            .outlier_share = 0.223,
                            .outlier_factor = 2.49,
                            .past_share = 0.875,
                            .steadiness_exponent = 1.1,
                            .typical_unsteadiness = 1.02,
                            .noise_share_when_steady = 0.4,
                            .heading_noise_in_lane = 0.15};
  const MotionModel pedestrian{.position_noise = 0.02,
                               .speed_noise = 0.0575,
                               .drift_noise = 0.0625,
                               .speed_process_noise = 0.0934,
                               .drift_process_noise = 0.0927,
                               .typical_speed = 1.2,
                               .noise_share_at_rest = 0.751,
                               .max_noise_share = 3,
                               .braking = 1,
                               .erratic_weight = 0.549,
                               .erratic_factor = 2.15,
                               .outlier_share = 0.15,
                               .outlier_factor = 1.92,
                               .group_share = 0.497,
                               .steadiness_exponent = 0.846,
                               .typical_unsteadiness = 0.2,
                               .noise_share_when_steady = 0.401};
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
