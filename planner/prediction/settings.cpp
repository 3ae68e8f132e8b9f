#include "planner/prediction/settings.hpp"

#include <cmath>

namespace riskway {

MotionModels default_motion_models() {
  // All but the object's are from tools/studies/recordings.sh. A bus and a truck move nearly as a car, as does a
  // motorcycle.
  const MotionModel car{.position_noise = 0.05,
                        .speed_noise = 0.0115,
                        .drift_noise = 0.282,
                        .heading_noise = 0.0118 * degree,
                        .speed_process_noise = 0.79,
                        .drift_process_noise = 0.0608,
                        .drift_decay = 0.695,
                        .typical_speed = 4,
                        .noise_share_at_rest = 0.709,
                        .forward_only = true,
                        .brake_weight = 0.00501,
                        .accelerate_weight = 0.00503,
                        .erratic_weight = 0.2,
                        .erratic_factor = 2.09,
                        .trend_share = 0.478,
                        .follows_lanes = true,
                        .outlier_share = 0.0303,
                        .outlier_factor = 4,
                        .steadiness_exponent = 0.422,
                        .typical_unsteadiness = 0.726,
                        .noise_share_when_steady = 0.25,
                        .off_lane_factor = 3.24,
                        .cut_in_rate = 0.01};
  MotionModel truck = car;
  truck.braking = 2.5;
  truck.acceleration = 0.8;
  const MotionModel bicycle{.position_noise = 0.05,
                            .speed_noise = 0.27,
                            .drift_noise = 0.107,
                            .heading_noise = 3.23 * degree,
                            .speed_process_noise = 0.309,
                            .drift_process_noise = 0.129,
                            .drift_decay = 0.0102,
                            .typical_speed = 5,
                            .noise_share_at_rest = 1,
                            .forward_only = true,
                            .brake_weight = 0.00977,
                            .braking = 2,
                            .erratic_weight = 0.6,
                            .erratic_factor = 2.21,
                            .trend_share = 0.05,
                            .follows_lanes = true,
                            .outlier_share = 0.173,
                            .outlier_factor = 1.94,
                            .past_share = 0.838,
                            .group_share = 0.747,
                            .steadiness_exponent = 0.976,
                            .typical_unsteadiness = 1.13,
                            .noise_share_when_steady = 0.251,
                            .heading_noise_in_lane = 0.15};
  const MotionModel pedestrian{.position_noise = 0.02,
                               .speed_noise = 0.107,
                               .drift_noise = 0.103,
                               .speed_process_noise = 0.124,
                               .drift_process_noise = 0.134,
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
