#include "sim/metrics/judge.hpp"

#include "planner/model/harm.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/metrics/lane_keeping.hpp"
#include "sim/metrics/score.hpp"

#include <utility>

namespace riskway {

Judge::Judge(const Task& task, const VehicleState& start)
    : rules_(task.map->has_rules ? task.map.get() : nullptr), is_reversing_(start.speed < 0) {
  follow(task, start.pose.position);
}

void Judge::follow(const Task& task, const Eigen::Vector2d& position) {
  task_ = std::make_shared<const Task>(task);
  route_ = task.route ? std::make_shared<const Polyline>(task.route->centerline) : nullptr;
  place_ = route_ ? route_->locate(position) : PolylinePlace{};
  pace_.start_anew();
}

bool Judge::is_at_fault(const ObservedActor& ego, const ObservedActor& other) const {
  return runs_into(ego, other) && !(is_side_by_side(ego, other) && keeps_lane(*task_->map, ego.footprint));
}

void Judge::judge_closeness(const JudgedMoment& now, double elapsed, Ride& ride) const {
  constexpr double personal_space = 0.2;  // m
  const ObservedActor& ego = now.ego;
  const double speed = ground_speed(ego);
  const double side_gap = std::min(1.0, personal_space + 0.1 * speed);
  Criticality& criticality = ride.criticality;
  bool intrudes = false;
  for (const ObservedActor& other : now.actors) {
    const double limit = std::min(ride.min_ttc, longest_time_to_collision);
    const double ttc = time_to_collision(ego, other, std::max(limit, least_scored_ttc));
    if (ttc <= limit) ride.min_ttc = ttc;
    if (ttc < least_scored_ttc && is_at_fault(ego, other)) ride.conduct.has_had_close_call = true;

    if (protection_of(other.type, other.footprint.shape) != Protection::unprotected) continue;
    const bool is_person = other.type == ActorType::pedestrian;
    const double least_gap = (other.footprint.pose.position - ego.footprint.pose.position).norm() -
                             ego.footprint.shape.reach() - other.footprint.shape.reach();
    if (least_gap > std::max(side_gap, is_person ? criticality.min_person_clearance : 0)) continue;
    const double gap = clearance(ego.footprint, other.footprint);
    if (speed >= judged_standstill) ride.conduct.passing_share = std::min(ride.conduct.passing_share, gap / side_gap);
    if (is_person) criticality.min_person_clearance = std::min(criticality.min_person_clearance, gap);
    intrudes |= is_person && gap < personal_space;
  }
  if (intrudes) criticality.personal_space_time += elapsed;
}

void Judge::watch(const Truth& truth, bool is_last, Ride& ride) {
  constexpr double sample_period = 0.1;  // s, for what changes slowly and costs more
  constexpr double window = 10;          // m in which the ego is looked for, so that it is not found on another lap
  const ObservedActor& ego = truth.ego;
  if (ego.speed != 0) is_reversing_ = ego.speed < 0;
  Pose course{ego.footprint.pose.position, ego.footprint.pose.heading + (is_reversing_ ? pi : 0)};
  if (task_->vehicle.moves_sideways() && ground_speed(ego) > 0)
    course.heading = ego.footprint.pose.heading + std::atan2(ego.side_speed, ego.speed);
  if (route_) place_ = route_->locate(course.position, place_.station - window, place_.station + window);
  std::vector<ObservedActor> on_level;
  if (!task_->map->overpasses.empty()) {
    on_level.assign(truth.actors.begin(), truth.actors.end());
    drop_other_levels(*task_->map, ego.footprint.pose, on_level);
  }
  const std::span actors = task_->map->overpasses.empty() ? truth.actors : on_level;
  const JudgedMoment now{truth.time, *task_, ego, course, route_.get(), place_, actors, truth.signals, truth.traffic};
  rules_.update(now, ride.conduct);
  judge_closeness(now, now.time - std::exchange(time_, now.time), ride);

  const double elapsed = now.time - sample_time_.value_or(now.time);
  if (sample_time_ && elapsed < (is_last ? 1e-6 : sample_period - 1e-6)) return;
  sample_time_ = now.time;
  pace_.update(now, elapsed, rules_.speed_limit(), truth.is_scripted, ride.pace);
  following_.update(now, elapsed, pace_.is_hindering(), ride);
  encroachment_.update(now, ride.criticality.min_pet);
  if (leaves_route(now)) ride.conduct.lane_departure_time += elapsed;
}

void Judge::update(const Truth& truth, Ride& ride) { watch(truth, /*is_last=*/false, ride); }

void Judge::finish(const Truth& truth, Ride& ride) {
  watch(truth, /*is_last=*/true, ride);
  rules_.finish(ride.conduct);
}

}  // namespace riskway
