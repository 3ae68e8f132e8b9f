#include "planner/prediction/motion_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "riskmap/math/jet.hpp"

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

/// An actor counts as typical for the time before it was tracked.
double steadiness_factor(const MotionModel& model, const ObservedActor& actor) {
  constexpr double most_unsteady = 4;  // times the typical
  if (model.steadiness_exponent == 0) return 1;
  const double ratio = std::min(actor.unsteadiness / model.typical_unsteadiness, most_unsteady);
  const double squared = std::lerp(square(ratio), 1.0, std::exp(-actor.tracked_time / unsteadiness_memory));
  return std::sqrt(std::lerp(std::pow(squared, model.steadiness_exponent), 1.0, square(model.noise_share_when_steady)));
}

bool is_moving(const MotionModel& model, const ObservedActor& actor) { return actor.speed > 0.1 * model.typical_speed; }

MotionModel noise_at(const MotionModel& model, const ObservedActor& actor, double speed) {
  const double share = std::lerp(model.noise_share_at_rest, 1.0, std::abs(speed) / model.typical_speed);
  MotionModel noise =
      with_noise_scaled(model, std::min(share, model.max_noise_share) * steadiness_factor(model, actor));
  noise.forward_only = model.forward_only && speed >= 0;
  return noise;
}

/// The curvature of its way over about the last second (1/m). It counts as straight before it was tracked.
double observed_curvature(const ObservedActor& actor) {
  constexpr double tightest = 0.25;  // 1/m; a car at full lock
  return std::clamp(-actor.velocity_lag.y() / (velocity_memory * square(actor.speed)), -tightest, tightest);
}

/// The share of keeping on that goes to keeping the observed acceleration and curvature: none for slight ones.
double trend_share(const MotionModel& model, const ObservedActor& actor, double curvature) {
  constexpr double clear_acceleration = 1;  // m/s^2
  constexpr double clear_turn = 0.2;        // m/s^2, sideways
  const double share = -model.trend_share * std::expm1(-std::pow(actor.acceleration / clear_acceleration, 4) -
                                                       std::pow(curvature * square(actor.speed) / clear_turn, 4));
  return actor.speed >= 0 && share > 0.01 ? share : 0;
}

/// Braking goes on to a stop, but speeding up eases. Either is the less certain, the harder it is. A turn may as well
/// end as tighten, so its spread is about as large as its effect.
ManoeuvreModel trend_of(const MotionModel& model, const ObservedActor& actor, double curvature, double weight,
                        const Course& course) {
  const double rise = std::max(0.0, actor.acceleration);
  MotionModel noise = noise_at(model, actor, actor.speed + 2 * rise);
  noise.speed_process_noise = std::hypot(noise.speed_process_noise, 0.2 * (std::abs(actor.acceleration) + rise));
  noise.drift_process_noise = std::hypot(noise.drift_process_noise, 5 * curvature * square(actor.speed));
  return {"trend", weight, actor.speed, actor.acceleration - 0.15 * rise, curvature, noise, course};
}

/// Takes a share of the erratic manoeuvre's weight for another.
ManoeuvreModel split_off(ManoeuvreModel& erratic, std::string_view name, double share) {
  ManoeuvreModel other = erratic;
  other.name = name;
  other.weight *= share;
  erratic.weight -= other.weight;
  return other;
}

/// One who heads for the kerb may wait there for the ego. Anyone else stays on the pavement, or else crosses.
std::optional<ManoeuvreModel> at_kerb(const MotionModel& model, const ObservedActor& actor, const Kerb& kerb,
                                      double duration, ManoeuvreModel& erratic) {
  constexpr double straying = 0.2;      // m/s toward the kerb that mean nothing
  constexpr double hardest_stop = 2.5;  // m/s^2
  constexpr double kerb_reach = 20;     // m to each side, as far as it is taken for straight
  if (erratic.speed * kerb.toward.x() > straying) {
    const double way = (kerb.distance - actor.footprint.shape.width() / 2) / std::abs(kerb.toward.x());
    if (kerb.has_crosswalk || !kerb.ego_comes || erratic.speed < 0 || square(erratic.speed) > 2 * hardest_stop * way)
      return std::nullopt;
    ManoeuvreModel waiting = split_off(erratic, "give way", model.give_way_share);
    waiting.noise.forward_only = true;
    waiting.stop = way;
    return waiting;
  }
  const double rate = kerb.has_crosswalk ? model.crosswalk_rate : model.crossing_rate;
  ManoeuvreModel crossing = split_off(erratic, "cross", -std::expm1(-rate * duration));
  const double pace = std::max(model.typical_speed, std::abs(erratic.speed));
  crossing.departure = {pace * kerb.toward - Eigen::Vector2d(erratic.speed, 0), duration, 2 * duration};
  const Eigen::Vector2d along = kerb_reach * turned_left(kerb.toward);
  const Pose& pose = actor.footprint.pose;
  erratic.bounds.kerb = {pose.to_world(kerb.distance * kerb.toward - along),
                         pose.to_world(kerb.distance * kerb.toward + along)};
  return crossing;
}

/// The slower it is than the ego's lane, the more it has to gain there.
ManoeuvreModel cutting_in(const MotionModel& model, const PassingLane& lane, double duration, const MotionModel& noise,
                          ManoeuvreModel& erratic) {
  constexpr double clear_gain = 5;  // m/s
  constexpr double fastest = 1.5;   // m/s sideways
  constexpr double steepest = 0.5;  // m sideways for each one ahead
  const double rate = model.cut_in_rate * std::min(1.0, square(lane.closing / clear_gain));
  ManoeuvreModel cutting = split_off(erratic, "cut in", -std::expm1(-rate * duration));
  const double sideways = std::copysign(std::min(fastest, steepest * erratic.speed), lane.offset);
  cutting.noise = noise;
  cutting.departure = {{0, sideways}, duration, lane.offset / sideways};
  return cutting;
}

}  // namespace

Pose ManoeuvreModel::placed(const Pose& local, const Pose& start, const Lanes& lanes) const {
  if (course.leg_count == 0) return {start.to_world(local.position), start.heading + local.heading};
  const Pose on_course = course.pose_at(lanes, local.position.x());
  return {on_course.to_world({0, local.position.y()}), on_course.heading + local.heading};
}

double ManoeuvreModel::bend_at(double x, const Lanes& lanes) const {
  constexpr double reach = 3;  // m; about the spread of the samples
  if (course.leg_count == 0) return 0;
  const Eigen::Vector2d middle = course.lane_point_at(lanes, x);
  const Eigen::Vector2d before = middle - course.lane_point_at(lanes, x - reach);
  const Eigen::Vector2d after = course.lane_point_at(lanes, x + reach) - middle;
  return cross(before, after) / (reach * reach * reach);
}

double ManoeuvreModel::farthest_travel(double duration) const {
  const double spread = noise.position_noise + (noise.speed_noise + noise.drift_noise) * duration +
                        (noise.speed_process_noise + noise.drift_process_noise) * std::sqrt(std::pow(duration, 3) / 3);
  const double aside = std::abs(course.side_step.target - course.side_step.offset);
  const double departing = departure ? (1 + 5 * Departure::spread) * departure->velocity.norm() : 0;
  return aside + (std::hypot(speed, drift) + departing) * duration +
         std::max(0.0, acceleration) * duration * duration / 2 + 5 * spread;
}

ObservedActor as_last_seen(ObservedActor actor) {
  Pose& pose = actor.footprint.pose;
  pose.position -= actor.speed * actor.unseen_time * unit_vector(pose.heading);
  return actor;
}

void Ways::find(const MotionModel& model, const ObservedActor& actor, const Place& place, double seconds) {
  duration = seconds;
  walls = model.avoids_walls ? place.walls() : nullptr;
  if (!actor.motion_known) return;
  has_lanes = model.follows_lanes && !place.lanes().empty();
  list_courses(place.lanes(), actor.footprint.pose, is_moving(model, actor) && model.follows_lanes ? actor.speed : 0,
               1.25 * actor.speed * duration, model.courses, courses, actor.indicator);
  for (std::size_t k = 0; k < courses.size(); ++k)
    stops.at(k) = place.stops().along(courses[k], actor, model.violation_weight);
  const bool is_in_lane = courses.front().leg_count > 0;
  is_off_street = model.follows_lanes && !is_in_lane && is_moving(model, actor) && !place.is_on_street(actor);
  kerb = model.keeps_to_pavements && !is_in_lane ? place.kerb_near(actor) : std::nullopt;
  passing_lane = model.cut_in_rate > 0 && is_in_lane ? place.passing_lane_of(actor) : std::nullopt;
}

void list_manoeuvres(const MotionModel& model, const ObservedActor& actor, const Place& place, double duration,
                     std::vector<ManoeuvreModel>& manoeuvres) {
  thread_local Ways ways;
  ways.find(model, actor, place, duration);
  list_manoeuvres(model, actor, ways, manoeuvres);
}

void list_manoeuvres(const MotionModel& model, const ObservedActor& actor, const Ways& ways,
                     std::vector<ManoeuvreModel>& manoeuvres) {
  manoeuvres.clear();
  // A little less than the body, as people turn their shoulders in a door.
  const Bounds bounds{ways.walls, {}, actor.footprint.pose, 0.4 * actor.footprint.shape.width()};
  if (!actor.motion_known) {
    manoeuvres.push_back({.name = "unknown", .noise = with_unknown_velocity(model), .bounds = bounds});
    return;
  }
  const bool moving = is_moving(model, actor);
  const Eigen::Vector2d lag =
      (moving ? 1 : 0) * (model.past_share * actor.velocity_lag + model.group_share * actor.group_lag);
  const double speed = std::max(actor.speed + lag.x(), std::min(actor.speed, actor.speed / 2));
  MotionModel noise = noise_at(model, actor, speed);
  const std::vector<Course>& courses = ways.courses;
  if (ways.is_off_street) {
    noise.drift_noise *= model.off_lane_factor;
    noise.drift_process_noise *= model.off_lane_factor;
  }
  const auto add = [&](const ManoeuvreModel& manoeuvre) {
    if (manoeuvre.weight <= 1e-12) return;
    ManoeuvreModel& added = manoeuvres.emplace_back(manoeuvre);
    if (added.course.leg_count == 0) {
      added.drift = lag.y();
      added.bounds = {bounds.walls, manoeuvre.bounds.kerb, bounds.frame, bounds.radius};
    } else {
      added.noise.heading_noise *= model.heading_noise_in_lane;
    }
  };
  const Course& likeliest = courses.front();
  ManoeuvreModel stop{"stop", 0, speed, 0, 0, noise};
  std::array<double, max_courses> going_on{};  // the share of each course
  double most_stopping = 0;
  double all_going_on = 0;
  for (std::size_t k = 0; k < courses.size(); ++k) {
    const auto [distance, share] = ways.stops.at(k);
    going_on.at(k) = 1 - share;
    all_going_on += (1 - share) * courses[k].weight;
    stop.weight += share * courses[k].weight;
    if (share * courses[k].weight <= most_stopping) continue;
    most_stopping = share * courses[k].weight;
    stop.course = courses[k];
    stop.stop = distance;
    stop.acceleration = -braking_to_stop(speed, std::max(distance, 0.1));
  }
  // The other manoeuvres follow the likeliest course, so they are as likely as going on there. Keeping on has the rest.
  const double others = stop.weight > 0 ? std::min(going_on[0], all_going_on) : 1;
  const double usual_keep_weight = moving ? model.keep_weight() : 1 - model.erratic_weight;
  const double keep_weight =
      stop.weight > 0 ? 1 - (1 - usual_keep_weight) * others / std::max(all_going_on, 1e-12) : usual_keep_weight;
  // Lanes say where a turn can go on. Any other is a swerve that soon ends, such as into the oncoming lane.
  const double curvature = moving && !ways.has_lanes ? observed_curvature(actor) : 0;
  const double trend_weight = keep_weight * likeliest.weight * going_on[0] * trend_share(model, actor, curvature);
  for (std::size_t k = 0; k < courses.size(); ++k) {
    const Course& course = courses[k];
    add({course.name, keep_weight * course.weight * going_on.at(k) - (k == 0 ? trend_weight : 0), speed, 0, 0, noise,
         course});
  }
  add(trend_of(model, actor, curvature, trend_weight, likeliest));
  const double erratic_weight = others * model.erratic_weight;
  const MotionModel erratic = with_noise_scaled(noise, model.erratic_factor);
  ManoeuvreModel wandering{"erratic", erratic_weight * (1 - model.outlier_share), speed, 0, 0, erratic, likeliest};
  std::optional<ManoeuvreModel> other;
  if (ways.kerb) other = at_kerb(model, actor, *ways.kerb, ways.duration, wandering);
  if (ways.passing_lane) other = cutting_in(model, *ways.passing_lane, ways.duration, noise, wandering);
  add(wandering);
  // A steady past says less about such a surprise.
  const double outlier_factor = model.outlier_factor / std::sqrt(steadiness_factor(model, actor));
  add({"outlier", erratic_weight * model.outlier_share, speed, 0, 0, with_noise_scaled(erratic, outlier_factor),
       likeliest});
  if (other) add(*other);
  if (!moving) return;
  add({"accelerate", others * model.accelerate_weight, speed, model.acceleration, 0, noise, likeliest});
  add({"left", others * model.turn_weight, speed, 0, model.turn_rate / speed, noise});
  add({"right", others * model.turn_weight, speed, 0, -model.turn_rate / speed, noise});
  noise.forward_only = stop.noise.forward_only = true;
  add({"brake", others * model.brake_weight, speed, -model.braking, 0, noise, likeliest});
  add(stop);
}

}  // namespace riskway
