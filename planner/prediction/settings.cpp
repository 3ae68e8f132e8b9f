#include "planner/prediction/settings.hpp"

#include <cmath>

namespace riskway {

MotionModels default_motion_models() {
  // All but the object's are from tools/studies/recordings.sh. A bus and a truck move nearly as a car, as does a
  // motorcycle.
  const MotionModel car{.position_noise = 0.05,
                        .speed_noise = 0.012,
                        .drift_noise = 0.137,
                        .heading_noise = 0.0144 * degree,
                        .speed_process_noise = 0.772,
                        .drift_process_noise = 0.0689,
                        .drift_decay = 0.283,
                        .typical_speed = 4,
                        .noise_share_at_rest = 0.745,
                        .forward_only = true,
                        .brake_weight = 0.00503,
                        .accelerate_weight = 0.00504,
                        .erratic_weight = 0.204,
                        .erratic_factor = 1.79,
                        .trend_share = 0.456,
                        .follows_lanes = true,
                        .outlier_share = 0.031,
                        .outlier_factor = 3.98,
                        .steadiness_exponent = 0.423,
                        .typical_unsteadiness = 0.528,
                        .noise_share_when_steady = 0.251,
                        .off_lane_factor = 4.89,
                        .cut_in_rate = 0.01};
  MotionModel truck = car;
  truck.braking = 2.5;
  truck.acceleration = 0.8;
  const MotionModel bicycle{.position_noise = 0.05,
                            .speed_noise = 0.266,
                            .drift_noise = 0.0222,
                            .heading_noise = 3.77 * degree,
                            .speed_process_noise = 0.398,
                            .drift_process_noise = 0.197,
                            .drift_decay = 0.0132,
                            .typical_speed = 5,
                            .noise_share_at_rest = 1,
                            .forward_only = true,
                            .brake_weight = 0.0105,
                            .braking = 2,
                            .erratic_weight = 0.6,
                            .erratic_factor = 2.13,
                            .trend_share = 0.0501,
                            .follows_lanes = true,
                            .outlier_share = 0.181,
                            .outlier_factor = 1.84,
                            .past_share = 0.81,
                            .steadiness_exponent = 1.06,
                            .typical_unsteadiness = 1.18,
                            .noise_share_when_steady = 0.252,
                            .heading_noise_in_lane = 0.15};
  const MotionModel pedestrian{.position_noise = 0.02,
                               .speed_noise = 0.107,
                               .drift_noise = 0.103,
                               .speed_process_noise = 0.124,
                               .drift_process_noise = 0.133,
                               .typical_speed = 1.2,
                               .noise_share_at_rest = 0.991,
                               .max_noise_share = 3,
                               .braking = 1,
                               .erratic_weight = 0.355,
                               .erratic_factor = 2.16,
                               .outlier_share = 0.2,
                               .outlier_factor = 1.98,
                               .past_share = 0.286,
                               .group_share = 0.512,
                               .steadiness_exponent = 0.986,
                               .typical_unsteadiness = 0.31,
                               .noise_share_when_steady = 0.34,
                               .avoids_walls = true,
                               .keeps_to_pavements = true,
                               .crossing_rate = 0.002,
                               .crosswalk_rate = 0.02,
                               .give_way_share = 0.4};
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
