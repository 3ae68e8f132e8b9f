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

}  // namespace

FitCase::FitCase(const RecordedMoment& moment, const MotionModel& model, const Scenario& scenario)
    : actor(moment.actor()) {
  ways.find(model, actor, scenario.task.map->lanes, scenario.planner.horizon.duration,
            StopForecast(scenario.task, moment.seen));
  std::mt19937_64 stream = random_stream(1, std::to_string(moment.seen.time), actor.id);
  for (const LaterSample& sample : moment.later) {
    Later& one = later.emplace_back(Later{sample.time});
    one.places.fill(actor.footprint.pose.to_local(sample.position));
    for (const Course& course : ways.courses) {
      if (course.leg_count > 0)
        one.places.at(1 + course.rank) =
            place_on_course(course, scenario.task.map->lanes, sample.position, actor.speed * sample.time);
    }
    const Eigen::Vector2d blur{draw_normal(stream), draw_normal(stream)};
    for (Eigen::Vector2d& place : one.places) place += resolution_of(actor) * blur;
  }
}

double manoeuvre_density(const ManoeuvreModel& manoeuvre, double time, Eigen::Vector2d place, double blur) {
  const MotionModel& noise = manoeuvre.noise;
  if (noise.forward_only && manoeuvre.acceleration < 0)
    time = std::min(time, manoeuvre.speed / -manoeuvre.acceleration);
  const double way = std::min(manoeuvre.stop, time * (manoeuvre.speed + manoeuvre.acceleration * time / 2));
  if (const double turn = manoeuvre.curvature * way; turn != 0) {
    const Pose end{Eigen::Vector2d(std::sin(turn), 1 - std::cos(turn)) / manoeuvre.curvature, turn};
    place = end.to_local(place) + Eigen::Vector2d(way, 0);
  }
  const double drifting = noise.drift_decay > 0 ? -std::expm1(-noise.drift_decay * time) / noise.drift_decay : time;
  const double at_start = square(noise.position_noise) + square(blur);
  const double along =
      at_start + square(noise.speed_noise * time) + square(noise.speed_process_noise) * integrated_variance(0, time);
  const double across = at_start + square(noise.heading_noise * way) + square(noise.drift_noise * drifting) +
                        square(noise.drift_process_noise) * integrated_variance(noise.drift_decay, time);
  const double moving =
      normal_density(place.x() - way, along) * normal_density(place.y() - manoeuvre.drift * drifting, across);
  if (!noise.forward_only || square(way) > 25 * along) return moving;
  // Those that would have rolled back are still at the start.
  return moving * normal_share(place.x() / std::sqrt(at_start)) + normal_share(-way / std::sqrt(along)) *
                                                                      normal_density(place.x(), at_start) *
                                                                      normal_density(place.y(), at_start);
}

double log_likelihood(const MotionModel& model, const FitCase& one) {
  constexpr double floor_density = 1e-9;  // 1/m^2
  thread_local std::vector<ManoeuvreModel> manoeuvres;
  list_manoeuvres(model, one.actor, one.ways, manoeuvres);
  double sum = 0;
  for (const auto& [time, places] : one.later) {
    double density = floor_density;
    for (const ManoeuvreModel& manoeuvre : manoeuvres)
      density += manoeuvre.weight *
                 manoeuvre_density(manoeuvre, time, places.at(1 + manoeuvre.course.rank), resolution_of(one.actor));
    sum += std::log(density);
  }
  return sum;
}

}  // namespace riskway
