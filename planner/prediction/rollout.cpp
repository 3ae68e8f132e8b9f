#include "planner/prediction/rollout.hpp"

#include <cmath>

#include "planner/base/random.hpp"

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
  manoeuvre_ = &manoeuvre;
  motion_ = particle_motion(manoeuvre, horizon.step());
  draws_ = draws;
  node_ = 0;
  time_ = shift_ = 0;
  particles_.start(motion_, draws, count);
  barriers_.start(manoeuvre.bounds);
  if (manoeuvre.departure) {
    const std::span own = draws.last(departure_draws);
    onsets_ = Eigen::ArrayXf::Map(own[0], count).unaryExpr([](float z) { return static_cast<float>(normal_share(z)); });
    sizes_ = Eigen::ArrayXf::Map(own[1], count);
    departed_.setZero(count);
  }
  if (age > 0) advance(particle_motion(manoeuvre, age), horizon.intervals);
}

void Rollout::advance(const ParticleMotion& motion, int step) {
  const Particles::Arrays& samples = particles_.arrays();
  const auto array = [&](float* values) {
    return Eigen::ArrayXf::Map(values, static_cast<Eigen::Index>(samples.count));
  };
  const bool is_bounded = !manoeuvre_->bounds.empty();
  if (is_bounded) {  // these two are free until the samples are counted
    array(samples.along) = array(samples.x);
    array(samples.across) = array(samples.y);
  }
  particles_.advance(motion, draws_, step);
  time_ += motion.step;
  if (const std::optional<Departure>& departure = manoeuvre_->departure) {
    const Eigen::ArrayXf further = departure->progress(time_, onsets_, sizes_) - departed_;
    departed_ += further;
    array(samples.x) += static_cast<float>(departure->velocity.x()) * further;
    array(samples.y) += static_cast<float>(departure->velocity.y()) * further;
    shift_ += departure->velocity.norm() * further.mean();
  }
  if (is_bounded)
    shift_ += barriers_.deflect({samples.count, samples.along, samples.across, samples.x, samples.y}, motion.step);
}

}  // namespace riskway
