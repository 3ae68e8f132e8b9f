#include "sim/prediction/motion_model.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

MotionModel with_noise_scaled(MotionModel model, double factor) {
  for (double* noise : {&model.speed_noise, &model.drift_noise, &model.heading_noise, &model.speed_process_noise,
                        &model.drift_process_noise}) {
    *noise *= factor;
  }
  return model;
}

/// One that has just appeared may be going any way at about its typical speed.
MotionModel with_unknown_velocity(MotionModel model) {
  model.speed_noise = model.drift_noise = model.typical_speed / std::numbers::sqrt2;
  model.drift_decay = 0;
  model.forward_only = false;
  return model;
}

}  // namespace

MotionModels default_motion_models() {
  const MotionModel car{.position_noise = 0.05,
                        .speed_noise = 0.3,
                        .drift_noise = 0.05,
                        .heading_noise = 0.25 * degree,
                        .speed_process_noise = 0.4,
                        .drift_process_noise = 0.1,
                        .drift_decay = 1,
                        .typical_speed = 10,
                        .noise_share_at_rest = 0.03,
                        .forward_only = true,
                        .brake_weight = 0.08,
                        .accelerate_weight = 0.04};
  MotionModel truck = car;
  truck.speed_process_noise = 0.3;
  truck.braking = 2.5;
  truck.acceleration = 0.8;
  const MotionModel bicycle{.position_noise = 0.05,
                            .speed_noise = 0.2,
                            .drift_noise = 0.08,
                            .heading_noise = 0.5 * degree,
                            .speed_process_noise = 0.2,
                            .drift_process_noise = 0.12,
                            .drift_decay = 1,
                            .typical_speed = 5,
                            .noise_share_at_rest = 0.2,
                            .forward_only = true,
                            .brake_weight = 0.05,
                            .braking = 2,
                            .erratic_weight = 0.1};
  const MotionModel pedestrian{.position_noise = 0.03,
                               .speed_noise = 0.07,
                               .drift_noise = 0.07,
                               .speed_process_noise = 0.12,
                               .drift_process_noise = 0.12,
                               .typical_speed = 1.2,
                               .noise_share_at_rest = 0.5,
                               .max_noise_share = 3,
                               .brake_weight = 0.02,
                               .braking = 1,
                               .erratic_weight = 0.2,
                               .erratic_factor = 2.2};
  const MotionModel object{
      .position_noise = 0.03, .speed_noise = 0.1, .drift_noise = 0.1, .noise_share_at_rest = 0, .max_noise_share = 3};
  return {car, truck, bicycle, pedestrian, object};
}

double ManoeuvreModel::farthest_travel(double duration) const {
  const double spread = noise.position_noise + (noise.speed_noise + noise.drift_noise) * duration +
                        (noise.speed_process_noise + noise.drift_process_noise) * std::sqrt(std::pow(duration, 3) / 3);
  return speed * duration + std::max(0.0, acceleration) * duration * duration / 2 + 5 * spread;
}

void list_manoeuvres(const MotionModel& model, const ObservedActor& actor, std::vector<ManoeuvreModel>& manoeuvres) {
  manoeuvres.clear();
  if (!actor.motion_known) {
    manoeuvres.push_back({.name = "unknown", .noise = with_unknown_velocity(model)});
    return;
  }
  const double speed = actor.speed;
  const double share = std::lerp(model.noise_share_at_rest, 1.0, std::abs(speed) / model.typical_speed);
  MotionModel noise = with_noise_scaled(model, std::min(share, model.max_noise_share));
  noise.forward_only = model.forward_only && speed >= 0;

  manoeuvres.push_back({"keep", 1, speed, 0, 0, noise});
  const auto add = [&](const ManoeuvreModel& manoeuvre) {
    if (manoeuvre.weight <= 0) return;
    manoeuvres.front().weight -= manoeuvre.weight;
    manoeuvres.push_back(manoeuvre);
  };
  add({"erratic", model.erratic_weight, speed, 0, 0, with_noise_scaled(noise, model.erratic_factor)});
  if (const bool moving = speed > 0.1 * model.typical_speed; moving) {
    add({"accelerate", model.accelerate_weight, speed, model.acceleration, 0, noise});
    add({"left", model.turn_weight, speed, 0, model.turn_rate / speed, noise});
    add({"right", model.turn_weight, speed, 0, -model.turn_rate / speed, noise});
    noise.forward_only = true;
    add({"brake", model.brake_weight, speed, -model.braking, 0, noise});
  }
  if (manoeuvres.front().weight < 1e-12) manoeuvres.erase(manoeuvres.begin());
}

}  // namespace riskway
