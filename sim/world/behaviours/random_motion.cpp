#include <fmt/format.h>

#include "planner/base/random.hpp"
#include "planner/prediction/motion_model.hpp"
#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {
namespace {

/// Moves as one sample of a prediction by the traffic's motion model would: it draws a manoeuvre by weight and the
/// errors in its motion, adds process noise at every step, and draws anew after each `manoeuvre_duration`. Only its
/// position has no error.
class RandomMotion {
 public:
  /// The environment must outlive this.
  RandomMotion(const Environment& environment, const ObservedActor& self, double time);

  ActorState operator()(const StepContext& context);

 private:
  using Draw = Eigen::Array<double, 1, 1>;

  void draw_manoeuvre(const StepContext& context);
  [[nodiscard]] Eigen::Vector2d departed() const;

  const Environment* environment_;
  std::mt19937_64 stream_;
  double next_draw_;
  ManoeuvreModel manoeuvre_;
  Pose start_;
  Pose local_;  // from the start, or along the manoeuvre's course
  double speed_ = 0;
  double drift_ = 0;
  double elapsed_ = 0;  // s of the manoeuvre
  Draw onset_{0.0};     // of its departure
  Draw size_{0.0};
  Barriers barriers_;
};

RandomMotion::RandomMotion(const Environment& environment, const ObservedActor& self, double time)
    : environment_(&environment),
      stream_(random_stream(environment.seed, fmt::format("random motion from {:.3f}", time), self.id)),
      next_draw_(time) {}

void RandomMotion::draw_manoeuvre(const StepContext& context) {
  const double duration = environment_->traffic.manoeuvre_duration;
  std::vector<ManoeuvreModel> manoeuvres;
  list_manoeuvres(environment_->traffic.prediction.models.at(static_cast<std::size_t>(context.self.type)), context.self,
                  Place(*environment_->map, environment_->fixed), duration, manoeuvres);
  double ticket = draw_uniform(stream_);
  for (const ManoeuvreModel& manoeuvre : manoeuvres) {
    manoeuvre_ = manoeuvre;
    ticket -= manoeuvre.weight;
    if (ticket <= 0) break;
  }
  const MotionModel& noise = manoeuvre_.noise;
  next_draw_ += duration;
  start_ = context.self.footprint.pose;
  local_ = {{0, 0}, noise.heading_noise * draw_normal(stream_)};
  speed_ = manoeuvre_.speed + noise.speed_noise * draw_normal(stream_);
  drift_ = noise.drift_noise * draw_normal(stream_);
  barriers_.start(manoeuvre_.bounds);
  elapsed_ = 0;
  if (!manoeuvre_.departure) return;
  onset_[0] = draw_uniform(stream_);
  size_[0] = draw_normal(stream_);
}

Eigen::Vector2d RandomMotion::departed() const {
  const std::optional<Departure>& departure = manoeuvre_.departure;
  return departure ? departure->progress(elapsed_, onset_, size_)[0] * departure->velocity : Eigen::Vector2d(0, 0);
}

ActorState RandomMotion::operator()(const StepContext& context) {
  if (context.time > next_draw_ - context.step / 2) draw_manoeuvre(context);
  const MotionModel& noise = manoeuvre_.noise;
  const double step = context.step;
  const auto velocity = [&] {
    return noise.forward_only && speed_ <= 0 ? Eigen::Vector2d(0, 0) : Eigen::Vector2d(speed_, drift_);
  };
  const Eigen::Vector2d before = velocity();
  speed_ += manoeuvre_.acceleration * step + noise.speed_process_noise * std::sqrt(step) * draw_normal(stream_);
  drift_ = drift_ * std::exp(-noise.drift_decay * step) + noise.drift_kick(step) * draw_normal(stream_);
  const Eigen::Vector2d travel = (before + velocity()) / 2 * step;
  const double turn = manoeuvre_.curvature * travel.x();
  const Eigen::Vector2d free = Pose{local_.position, local_.heading + turn / 2}.to_world(travel);
  const Eigen::Vector2d departed_before = departed();
  elapsed_ += step;
  local_ = {barriers_.deflect(local_.position, free + (departed() - departed_before), step), local_.heading + turn};
  const Eigen::Vector2d moving = velocity() + local_.rotation().transpose() * (local_.position - free) / step;

  ActorState state{manoeuvre_.placed(local_, start_, environment_->map->lanes), moving.x()};
  if ((context.self.footprint.shape.is_circle() || manoeuvre_.departure) && !moving.isZero()) {
    state.pose.heading += std::atan2(moving.y(), moving.x());
    state.speed = moving.norm();
  }
  return state;
}

}  // namespace

Controller start_random_motion(const StartContext& start) {
  return RandomMotion(start.environment, start.self, start.time);
}

}  // namespace riskway
