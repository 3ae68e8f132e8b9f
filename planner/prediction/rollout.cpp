#include "planner/prediction/rollout.hpp"

#include <cmath>

namespace riskway {
namespace {

ParticleMotion particle_motion(const ManoeuvreModel& manoeuvre, double step) {
  const MotionModel& noise = manoeuvre.noise;
  return {.step = static_cast<float>(step),
          .speed = static_cast<float>(manoeuvre.speed),
          .speed_change = static_cast<float>(manoeuvre.acceleration * step),
          .curvature = static_cast<float>(manoeuvre.curvature),
          .drift_kept = static_cast<float>(std::exp(-noise.drift_decay * step)),
          .forward_only = noise.forward_only,
          .position_noise = static_cast<float>(noise.position_noise),
          .speed_noise = static_cast<float>(noise.speed_noise),
          .drift_noise = static_cast<float>(noise.drift_noise),
          .heading_noise = static_cast<float>(noise.heading_noise),
          .speed_kick = static_cast<float>(noise.speed_process_noise * std::sqrt(step)),
          .drift_kick = static_cast<float>(noise.drift_kick(step)),
          .stop = static_cast<float>(manoeuvre.stop),
          .drift = static_cast<float>(manoeuvre.drift)};
}

}  // namespace

void Rollout::start(const ManoeuvreModel& manoeuvre, double age, const Horizon& horizon,
                    std::span<const float* const> draws, int count) {
  motion_ = particle_motion(manoeuvre, horizon.step());
  draws_ = draws;
  node_ = 0;
  particles_.start(motion_, draws, count);
  if (age > 0) particles_.advance(particle_motion(manoeuvre, age), draws, horizon.intervals);
}

}  // namespace riskway
