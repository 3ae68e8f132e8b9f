#include "sim/metrics/pace_judge.hpp"

#include "planner/geometry/outline.hpp"
#include "sim/metrics/encounter.hpp"

namespace riskway {
namespace {

constexpr double restart_time = 2;   // s after which a driver goes on
constexpr double heeded_time = 2.5;  // s

/// m before the ego's front in which something is a reason to slow down
double heeded_way(const Task& task) { return std::max(task.vehicle.length, heeded_time * task.cruise_speed); }

/// Whether it is on the stretch or about to be, and will not be gone from there at the ego's own pace.
bool holds_up(const ObservedActor& actor, std::span<const Footprint> stretch, double cruise_speed) {
  constexpr double accepted_gap = 8;  // s; the longest that a driver waits for at a junction
  const Eigen::Vector2d velocity = velocity_of(actor);
  return std::ranges::any_of(stretch, [&](const Footprint& piece) {
    const double along = velocity.dot(unit_vector(piece.pose.heading));
    const bool crosses = std::abs(along) < 0.95 * velocity.norm();
    return along < 0.9 * cruise_speed && std::isfinite(time_to_collision({"", ActorType::object, piece}, actor,
                                                                         crosses ? accepted_gap : heeded_time));
  });
}

bool has_line_ahead(const JudgedMoment& now) {
  if (!now.task.rules) return false;
  const RoadRules& rules = *now.task.rules;
  const Pose front = now.front();
  for (int k = 0; k < std::ssize(rules.stop_lines); ++k) {
    const StopLine& line = rules.stop_lines[k];
    const bool is_sign_to_heed = line.rule != LineRule::signal && std::abs(now.ego.speed) >= judged_standstill;
    if (!is_sign_to_heed && !says_stop(colour_at(now.signals, k))) continue;
    const Pose pose = rules.pose_of(line);
    const Eigen::Vector2d local = pose.to_local(front.position);
    if (local.x() < now.task.vehicle.length && local.norm() < heeded_way(now.task) &&
        std::cos(pose.heading - front.heading) > 0.5)
      return true;
  }
  return false;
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

bool has_reason_to_slow(const JudgedMoment& now, std::span<const Footprint> stretch) {
  const Task& task = now.task;
  if (is_slowed_by_goal(now)) return true;
  // Off a road, the way to the goal leads round the walls.
  const auto is_walled_up = [&](const Footprint& piece) {
    return task.fixed.outline().nearest(piece, 1e-3).owner >= 0;
  };
  return has_line_ahead(now) || (task.road && std::ranges::any_of(stretch, is_walled_up)) ||
         std::ranges::any_of(now.actors,
                             [&](const ObservedActor& actor) { return holds_up(actor, stretch, task.cruise_speed); });
}

double bend_speed(std::span<const Footprint> stretch) {
  constexpr double lateral_acceleration = 2;
  double curvature = 0;
  for (std::size_t k = 1; k < stretch.size(); ++k) {
    const double turn = std::abs(wrap_angle(stretch[k].pose.heading - stretch[k - 1].pose.heading));
    curvature = std::max(curvature, turn / stretch[k].shape.length());
  }
  return std::sqrt(lateral_acceleration / std::max(curvature, 1e-9));
}

/// Where the ego goes in the next moments, in pieces of about its own length.
std::vector<Footprint> stretch_ahead(const JudgedMoment& now) {
  const auto [station, offset] = now.place;
  const Vehicle& vehicle = now.task.vehicle;
  const double way = heeded_way(now.task) + vehicle.length / 2;
  const int count = static_cast<int>(std::min(std::ceil(way / vehicle.length), 30.0));
  // It spans the route and the ego's own line, with room to pass something.
  const Shape piece = Shape::box(way / count, 2 * vehicle.width + std::abs(offset));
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
  speed_ = std::abs(now.ego.speed);
  gain_ = velocity_of(now.ego).dot(now.route != nullptr
                                       ? unit_vector(now.route->pose_at(now.place.station).heading)
                                       : Eigen::Vector2d((now.task.goal.position - now.course.position).normalized()));
  if (std::exchange(is_new_, false)) due_speed_ = 0;
  if (is_scripted) {
    due_speed_ = gain_ = speed_;
  } else {
    const std::vector<Footprint> stretch = stretch_ahead(now);
    if (has_reason_to_slow(now, stretch)) held_until_ = now.time + restart_time;
    const double top_speed = std::min({cruise_speed_, speed_limit, bend_speed(stretch)});
    const double acceleration = now.time < restart_time ? 0 : std::min(1.0, now.task.vehicle.max_acceleration / 2);
    const bool is_held = now.time < held_until_;
    due_speed_ = std::min(top_speed, is_held ? speed_ : std::max(gain_, due_speed_ + acceleration * elapsed));
  }
  way_due_ += due_speed_ * elapsed;
  way_gained_ += gain_ * elapsed;
  if (!pace.stalled_at && speed_ < judged_standstill &&
      due_speed_ > std::clamp(cruise_speed_ / 2, judged_standstill, 1.0))
    pace.stalled_at = now.time;
}

bool PaceJudge::is_creeping() const { return due_speed_ > speed_ + judged_standstill && gain_ < 0.8 * due_speed_; }

void PaceJudge::finish(double way, Pace& pace) const {
  pace.share = way_due_ > 0 ? std::clamp(way / way_due_, 0.0, 1.0) : 1;
  pace.time_loss = std::max(0.0, way_due_ - way) / cruise_speed_;
}

}  // namespace riskway
