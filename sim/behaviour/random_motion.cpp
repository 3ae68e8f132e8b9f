#include "sim/behaviour/random_motion.hpp"

#include <fmt/format.h>

#include "sim/prediction/draws.hpp"

namespace riskway {

RandomMotion::RandomMotion(const Scenario& scenario, const ObservedActor& self, double time)
    : scenario_(&scenario),
      stream_(random_stream(scenario.seed, fmt::format("random motion from {:.3f}", time), self.id)),
      next_draw_(time) {}

void RandomMotion::draw_manoeuvre(const Moment& moment) {
  const double horizon = scenario_->planner.horizon.duration;
  std::vector<ManoeuvreModel> manoeuvres;
  list_manoeuvres(scenario_->prediction.models.at(static_cast<std::size_t>(moment.self.type)), moment.self,
                  scenario_->lanes, horizon, manoeuvres);
  double ticket = draw_uniform(stream_);
  for (const ManoeuvreModel& manoeuvre : manoeuvres) {
    manoeuvre_ = manoeuvre;
    ticket -= manoeuvre.weight;
    if (ticket <= 0) break;
  }
  const MotionModel& noise = manoeuvre_.noise;
  next_draw_ += horizon;
  start_ = moment.self.footprint.pose;
  local_ = {{0, 0}, noise.heading_noise * draw_normal(stream_)};
  speed_ = manoeuvre_.speed + noise.speed_noise * draw_normal(stream_);
  drift_ = noise.drift_noise * draw_normal(stream_);
}

Stride RandomMotion::step(const Moment& moment) {
  if (moment.time > next_draw_ - moment.step / 2) draw_manoeuvre(moment);
  const MotionModel& noise = manoeuvre_.noise;
  const double step = moment.step;
  const auto velocity = [&] {
    return noise.forward_only && speed_ <= 0 ? Eigen::Vector2d(0, 0) : Eigen::Vector2d(speed_, drift_);
  };
  const Eigen::Vector2d before = velocity();
  speed_ += manoeuvre_.acceleration * step + noise.speed_process_noise * std::sqrt(step) * draw_normal(stream_);
  drift_ = drift_ * std::exp(-noise.drift_decay * step) + noise.drift_kick(step) * draw_normal(stream_);
  const Eigen::Vector2d travel = (before + velocity()) / 2 * step;
  const double turn = manoeuvre_.curvature * travel.x();
  local_ = {Pose{local_.position, local_.heading + turn / 2}.to_world(travel), local_.heading + turn};

  Stride stride{manoeuvre_.placed(local_, start_, scenario_->lanes), velocity().x()};
  if (moment.self.footprint.shape.is_circle() && !velocity().isZero()) {
    stride.pose.heading += std::atan2(velocity().y(), velocity().x());
    stride.speed = velocity().norm();
  }
  return stride;
}

}  // namespace riskway
