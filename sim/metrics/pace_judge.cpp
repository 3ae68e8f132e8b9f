#include "sim/metrics/pace_judge.hpp"

#include "planner/geometry/outline.hpp"
#include "sim/metrics/encounter.hpp"

#include <utility>

namespace riskway {
namespace {

constexpr double no_reason = std::numeric_limits<double>::infinity();
constexpr double restart_time = 2;   // s after which a driver goes on
constexpr double heeded_time = 2.5;  // s

/// m before the ego's front in which something is a reason to slow down
double heeded_way(const Task& task) { return std::max(task.vehicle.length, heeded_time * task.cruise_speed); }

/// The least speed that it excuses; infinite if it is no reason to slow down.
double speed_excused_by(const ObservedActor& actor, std::span<const Footprint> stretch, const JudgedMoment& now) {
  constexpr double accepted_gap = 8;  // s; the longest that a driver waits for at a junction
  constexpr double noticeable = 0.5;  // m/s
  const double cruise_speed = now.task.cruise_speed;
  const Eigen::Vector2d velocity = velocity_of(actor);
  const bool is_behind = now.course.to_local(actor.footprint.pose.position).x() < 0;
  double excused = no_reason;
  for (const Footprint& piece : stretch) {
    const double along = velocity.dot(unit_vector(piece.pose.heading));
    const bool crosses = std::abs(along) < 0.95 * velocity.norm();
    const auto comes_within = [&](double widths) {
      const Shape wide{piece.shape.half_length, piece.shape.half_width + widths * now.task.vehicle.width};
      return std::isfinite(
          time_to_collision({"", ActorType::object, {piece.pose, wide}}, actor, crosses ? accepted_gap : heeded_time));
    };
    if (along >= 0.9 * cruise_speed || (is_behind && !crosses) || !comes_within(1)) continue;
    const bool is_kept_up_with = !crosses && along > std::max(noticeable, ground_speed(now.ego) - noticeable);
    const double if_in_the_way = is_kept_up_with ? 0.8 * along : 0;
    excused = std::min(excused, comes_within(0.3) ? if_in_the_way : std::max(if_in_the_way, cruise_speed / 3));
  }
  return excused;
}

/// The same for the stop lines. A sign is approached at a pace that would get there in 5 s.
double speed_excused_by_lines(const JudgedMoment& now) {
  constexpr double approach_time = 5;  // s
  constexpr double crawl = 0.5;        // m/s
  double excused = no_reason;
  if (!now.task.map->has_rules) return excused;
  const Map& map = *now.task.map;
  const Pose front = now.front();
  for (int k = 0; k < std::ssize(map.stop_lines); ++k) {
    const StopLine& line = map.stop_lines[k];
    const bool is_sign_to_heed = line.rule != LineRule::signal && ground_speed(now.ego) >= judged_standstill;
    if (!is_sign_to_heed && !says_stop(colour_at(now.signals, k))) continue;
    const Pose pose = map.pose_of(line);
    const Eigen::Vector2d local = pose.to_local(front.position);
    if (local.x() < now.task.vehicle.length && local.norm() < heeded_way(now.task) &&
        std::cos(pose.heading - front.heading) > 0.5)
      excused = std::min(excused, is_sign_to_heed ? std::max(crawl, -local.x() / approach_time) : 0);
  }
  return excused;
}

/// Whether it is near and has to be reached slowly or in a pose, or the ego would be there too early.
bool is_slowed_by_goal(const JudgedMoment& now) {
  const Task& task = now.task;
  const Goal& goal = task.goal;
  const double distance = (goal.position - now.course.position).norm();
  const bool is_near = distance < goal.radius + heeded_way(task);
  const auto slows = [&](const GoalWindow& window) {
    if (!window.area) return window.speed.high < task.cruise_speed;
    return now.time + distance / task.cruise_speed < window.time.low ||
           (is_near && window.speed.high < task.cruise_speed);
  };
  return (is_near && (std::isfinite(goal.max_speed) || std::isfinite(goal.heading.low))) ||
         std::ranges::any_of(goal.windows, slows);
}

double excused_speed(const JudgedMoment& now, std::span<const Footprint> stretch) {
  const Task& task = now.task;
  // Off a road, the way to the goal leads round the walls.
  const auto is_walled_up = [&](const Footprint& piece) {
    return task.fixed.outline().nearest(piece, 0.3 * task.vehicle.width).owner >= 0;
  };
  if (is_slowed_by_goal(now) || (task.route && std::ranges::any_of(stretch, is_walled_up))) return 0;
  double excused = speed_excused_by_lines(now);
  for (const ObservedActor& actor : now.actors) excused = std::min(excused, speed_excused_by(actor, stretch, now));
  return excused;
}

/// A bend lasts until the ego has straightened out behind it.
double bend_speed(const JudgedMoment& now, std::span<const Footprint> stretch) {
  constexpr double lateral_acceleration = 2;
  const double length = stretch.front().shape.length();
  double curvature = 0;
  for (int k = -2; now.route != nullptr && k + 1 < std::ssize(stretch); ++k) {
    const auto heading = [&](double pieces) { return now.route->pose_at(now.place.station + pieces * length).heading; };
    curvature = std::max(curvature, std::abs(wrap_angle(heading(k + 1.5) - heading(k + 0.5))) / length);
  }
  return std::sqrt(lateral_acceleration / std::max(curvature, 1e-9));
}

/// Where the ego goes in the next moments, in pieces of about its own length.
std::vector<Footprint> stretch_ahead(const JudgedMoment& now) {
  const auto [station, offset] = now.place;
  const Vehicle& vehicle = now.task.vehicle;
  const double way = heeded_way(now.task) + vehicle.length / 2;
  const int count = static_cast<int>(std::min(std::ceil(way / vehicle.length), 30.0));
  // It spans the route and the ego's own line.
  const Shape piece = Shape::box(way / count, vehicle.width + std::abs(offset));
  std::vector<Footprint> stretch;
  for (int k = 0; k < count; ++k) {
    const double ahead = (k + 0.5) * way / count;
    const Pose centre = now.route != nullptr ? now.route->pose_at(station + ahead)
                                             : Pose{now.course.to_world({ahead, 0}), now.course.heading};
    stretch.push_back({{centre.to_world({0, offset / 2}), centre.heading}, piece});
  }
  return stretch;
}

}  // namespace

void PaceJudge::update(const JudgedMoment& now, double elapsed, double speed_limit, bool is_scripted, Pace& pace) {
  cruise_speed_ = std::max(now.task.cruise_speed, 1e-3);
  speed_ = ground_speed(now.ego);
  gain_ = velocity_of(now.ego).dot(now.route != nullptr
                                       ? unit_vector(now.route->pose_at(now.place.station).heading)
                                       : Eigen::Vector2d((now.task.goal.position - now.course.position).normalized()));
  if (std::exchange(is_new_, false)) due_speed_ = 0;
  if (is_scripted) {
    due_speed_ = gain_ = speed_;
  } else {
    const std::vector<Footprint> stretch = stretch_ahead(now);
    if (const double excused = excused_speed(now, stretch); excused <= excused_ || now.time >= excused_until_) {
      excused_ = excused;
      excused_until_ = now.time + restart_time;
    }
    const double acceleration = now.time < restart_time ? 0 : std::min(0.5, now.task.vehicle.max_acceleration / 2);
    const double least = std::min(excused_, due_speed_ + acceleration * elapsed);
    due_speed_ = std::min({cruise_speed_, speed_limit, bend_speed(now, stretch), std::max(gain_, least)});
  }
  way_due_ += due_speed_ * elapsed;
  way_gained_ += gain_ * elapsed;
  const Goal& goal = now.task.goal;
  pace.has_overrun = std::isfinite(goal.max_speed) && speed_ > judged_standstill &&
                     now.course.to_local(goal.position).x() < 0 &&
                     (goal.position - now.course.position).norm() > goal.radius;
  if (!pace.stalled_at && speed_ < judged_standstill &&
      due_speed_ > std::clamp(cruise_speed_ / 2, judged_standstill, 1.0))
    pace.stalled_at = now.time;
}

bool PaceJudge::is_creeping() const {
  constexpr double noticeable = 0.25;  // m/s
  return gain_ < std::min(due_speed_ - noticeable, 0.8 * due_speed_);
}

void PaceJudge::finish(double way, Pace& pace) const {
  pace.share = way_due_ > 0 ? std::clamp(way / way_due_, 0.0, 1.0) : 1;
  pace.time_loss = std::max(0.0, way_due_ - way) / cruise_speed_;
}

}  // namespace riskway
