#include "sim/experiments/calibration/model_likelihood.hpp"

#include <cmath>
#include <numbers>

#include "planner/base/random.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

double normal_density(double value, double variance) {
  return std::exp(-square(value) / (2 * variance)) / std::sqrt(2 * pi * variance);
}

/// Of the integral of an Ornstein-Uhlenbeck process with a process noise of 1 that starts at 0.
double integrated_variance(double decay, double time) {
  const double x = decay * time;
  if (x < 1e-2) return std::pow(time, 3) * (1.0 / 3 - x / 4);
  return (x + 2 * std::expm1(-x) - std::expm1(-2 * x) / 2) / std::pow(decay, 3);
}

Eigen::Vector2d place_on_course(const Course& course, const Lanes& lanes, const Eigen::Vector2d& point,
                                double distance) {
  constexpr int projections = 6;
  Eigen::Vector2d local = Eigen::Vector2d::Zero();
  for (int k = 0; k < projections; ++k) {
    local = course.pose_at(lanes, distance).to_local(point);
    distance += local.x();
  }
  return {distance, local.y()};
}

/// Errors below this hardly decide a contact (m). Without it, tracks that are exactly straight or still would rule a
/// fit.
double resolution_of(const ObservedActor& actor) { return actor.footprint.shape.width() / 4; }

/// Where a manoeuvre's samples are at one time.
class NormalEnd {
 public:
  NormalEnd(const ManoeuvreModel& manoeuvre, double time, double blur)
      : at_start_(square(manoeuvre.noise.position_noise) + square(blur)) {
    const MotionModel& noise = manoeuvre.noise;
    if (noise.forward_only && manoeuvre.acceleration < 0)
      time = std::min(time, manoeuvre.speed / -manoeuvre.acceleration);
    const double way = std::min(manoeuvre.stop, time * (manoeuvre.speed + manoeuvre.acceleration * time / 2));
    const double drifting = noise.drift_decay > 0 ? -std::expm1(-noise.drift_decay * time) / noise.drift_decay : time;
    mean_ = {way, manoeuvre.drift * drifting};
    if (const double turn = manoeuvre.curvature * way; turn != 0)
      arc_end_ = {Eigen::Vector2d(std::sin(turn), 1 - std::cos(turn)) / manoeuvre.curvature, turn};
    variance_ = {
        at_start_ + square(noise.speed_noise * time) + square(noise.speed_process_noise) * integrated_variance(0, time),
        at_start_ + square(noise.heading_noise * way) + square(noise.drift_noise * drifting) +
            square(noise.drift_process_noise) * integrated_variance(noise.drift_decay, time)};
    may_stand_ = noise.forward_only && square(way) < 25 * variance_.x();
  }

  [[nodiscard]] double density_at(const Eigen::Vector2d& point) const { return blurred_density_at(point, 0); }

  /// The mean of exp(-|x - centre|^2 / (2 width^2)).
  [[nodiscard]] double mean_bell(const Eigen::Vector2d& centre, double width) const {
    return 2 * pi * square(width) * blurred_density_at(centre, square(width));
  }

 private:
  [[nodiscard]] double blurred_density_at(Eigen::Vector2d point, double blur_variance) const {
    if (arc_end_) point = arc_end_->to_local(point) + Eigen::Vector2d(mean_.x(), 0);
    const double along = variance_.x() + blur_variance;
    const double moving = normal_density(point.x() - mean_.x(), along) *
                          normal_density(point.y() - mean_.y(), variance_.y() + blur_variance);
    if (!may_stand_) return moving;
    // Those that would have rolled back are still at the start. Of the others, those near the point count.
    const double pull = blur_variance / along;
    const double ahead = std::lerp(point.x(), mean_.x(), pull) / std::sqrt(at_start_ + pull * variance_.x());
    return moving * normal_share(ahead) + normal_share(-mean_.x() / std::sqrt(variance_.x())) *
                                              normal_density(point.x(), at_start_ + blur_variance) *
                                              normal_density(point.y(), at_start_ + blur_variance);
  }

  double at_start_;  // m^2
  Eigen::Vector2d mean_;
  Eigen::Vector2d variance_;
  std::optional<Pose> arc_end_;
  bool may_stand_ = false;
};

}  // namespace

FitCase::FitCase(const Subject& subject, double now, const MotionModel& model, const Place& place, double duration)
    : actor(subject.seen) {
  ways.find(model, actor, place, duration);
  ways.walls = nullptr;  // the density knows none, and they need not last
  std::mt19937_64 stream = random_stream(1, std::to_string(now), actor.id);
  for (const LaterSample& sample : subject.later) {
    const double way = actor.speed * sample.time;
    const auto in_each_frame = [&](const Eigen::Vector2d& point) {
      std::array<Eigen::Vector2d, 1 + max_courses> places;
      places.fill(actor.footprint.pose.to_local(point));
      for (const Course& course : ways.courses) {
        if (course.leg_count > 0) places.at(1 + course.rank) = place_on_course(course, place.lanes(), point, way);
      }
      return places;
    };
    const Eigen::Vector2d blur = resolution_of(actor) * Eigen::Vector2d{draw_normal(stream), draw_normal(stream)};
    const ManoeuvreModel keep{.name = {}, .noise = {}, .course = ways.courses.front()};
    later.push_back({sample.ahead, sample.time, in_each_frame(sample.position + blur),
                     in_each_frame(keep.placed({{way, 0}, 0}, actor.footprint.pose, place.lanes()).position)});
  }
}

std::vector<std::vector<FitCase>> fit_cases(const Scenario& scenario, const MotionModels& models, Half half,
                                            double spacing) {
  std::vector<std::vector<FitCase>> each(recorded_actors(scenario, half).size());
  replay_moments(scenario, half, spacing, [&](const RecordedMoment& moment) {
    if (moment.subjects.empty()) return;
    const Place place(scenario.task, moment.seen);
    for (const Subject& subject : moment.subjects) {
      each[subject.number].emplace_back(subject, moment.seen.time,
                                        models.at(static_cast<std::size_t>(subject.seen.type)), place,
                                        scenario.planner.horizon.duration);
    }
  });
  std::erase_if(each, [](const std::vector<FitCase>& cases) { return cases.empty(); });
  return each;
}

double manoeuvre_density(const ManoeuvreModel& manoeuvre, double time, const Eigen::Vector2d& place, double blur) {
  return NormalEnd(manoeuvre, time, blur).density_at(place);
}

CaseScore score_of(const MotionModel& model, const FitCase& one) {
  constexpr double floor_density = 1e-9;  // 1/m^2
  constexpr double rare_weight = 20;      // on top of 1, for a miss far beyond the usual
  thread_local std::vector<ManoeuvreModel> manoeuvres;
  list_manoeuvres(model, one.actor, one.ways, manoeuvres);
  CaseScore sum;
  for (const FitCase::Later& later : one.later) {
    double density = floor_density;
    double expected_weight = 1 + rare_weight;
    for (const ManoeuvreModel& manoeuvre : manoeuvres) {
      const int frame = 1 + manoeuvre.course.rank;
      const NormalEnd end(manoeuvre, later.time, resolution_of(one.actor));
      density += manoeuvre.weight * end.density_at(later.places.at(frame));
      expected_weight -= rare_weight * manoeuvre.weight * end.mean_bell(later.expected.at(frame), later.usual_miss);
    }
    const double weight = 1 - rare_weight * std::expm1(-square(later.miss(one.ways) / later.usual_miss) / 2);
    sum = {sum.log_likelihood + std::log(density), sum.score + weight * (std::log(density) + 1) - expected_weight,
           sum.weight + weight};
  }
  return sum;
}

}  // namespace riskway
