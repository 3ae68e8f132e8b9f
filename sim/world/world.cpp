#include "sim/world/world.hpp"

#include <algorithm>
#include <cmath>

#include "sim/world/ego_dynamics.hpp"

namespace riskway {
namespace {

// Bounds on the time between two inspections (s). At 100 km/h the shortest is 3 mm.
constexpr double longest_inspection_step = 0.01;
constexpr double shortest_inspection_step = 1e-4;
constexpr double same_time = 1e-9;

/// A bound on the speed of any point of the ego during the next inspection step.
double fastest_point(const Vehicle& vehicle, const VehicleState& ego) {
  const double speed =
      std::abs(ego.speed) + std::max(vehicle.max_acceleration, vehicle.max_braking) * longest_inspection_step;
  const double steering =
      std::min(vehicle.max_steering, std::abs(ego.steering) + vehicle.max_steering_rate * longest_inspection_step);
  const double lever = vehicle.centre_offset() + vehicle.footprint().reach();
  return speed * (1 + std::tan(steering) / vehicle.wheelbase * lever);
}

}  // namespace

World::World(const Scenario& scenario) : task_(scenario.task), duration_(scenario.duration), ego_(scenario.ego) {
  for (const Actor& actor : scenario.actors) movers_.push_back({actor, top_speed(actor)});
  std::ranges::sort(movers_, [](const Mover& a, const Mover& b) { return a.actor.id < b.actor.id; });
  ride_.min_speed = ride_.max_speed = ego_.speed;
  record_motion(0);
  inspect();
}

void World::advance(const Control& control, double until) {
  until = std::min(until, duration_);
  while (!outcome_ && time_ < until) {
    const double next = time_ + safe_step_ > until - same_time ? until : time_ + safe_step_;
    ego_ = simulate_ego(task_.vehicle, ego_, control, next - time_);
    record_motion(next - time_);
    time_ = next;
    inspect();
  }
}

void World::record_motion(double elapsed) {
  ride_.distance += std::abs(ego_.speed - ego_.acceleration * elapsed / 2) * elapsed;
  ride_.min_speed = std::min(ride_.min_speed, ego_.speed);
  ride_.max_speed = std::max(ride_.max_speed, ego_.speed);
  ride_.final_speed = ego_.speed;
  ride_.max_acceleration = std::max(ride_.max_acceleration, ego_.acceleration);
  ride_.max_braking = std::max(ride_.max_braking, -ego_.acceleration);
  ride_.max_lateral_acceleration =
      std::max(ride_.max_lateral_acceleration, std::abs(lateral_acceleration(task_.vehicle, ego_)));
}

void World::inspect() {
  const Footprint ego{ego_.pose, task_.vehicle.footprint()};
  const double ego_speed = fastest_point(task_.vehicle, ego_);
  const double goal_gap = (ego_.pose.position - task_.goal.position).norm() - task_.goal.radius;
  double step = std::min(longest_inspection_step, goal_gap / ego_speed);
  for (const auto& [actor, actor_speed] : movers_) {
    // A track may exist for only an instant, so its first and last moments are always inspected.
    if (const auto* track = std::get_if<Track>(&actor.motion)) {
      for (const double event : {track->front().time, track->back().time}) {
        if (event > time_ + same_time) step = std::min(step, event - time_);
      }
    }
    const std::optional<ObservedActor> other = actor_at(actor, time_);
    if (!other) continue;
    const double closing_speed = ego_speed + actor_speed;
    const double least_gap =
        (other->footprint.pose.position - ego.pose.position).norm() - ego.shape.reach() - actor.shape.reach();
    if (least_gap > std::max(ride_.min_clearance, closing_speed * step)) continue;
    const double gap = clearance(ego, other->footprint);
    step = std::min(step, gap / closing_speed);
    if (gap < ride_.min_clearance) {
      ride_.min_clearance = gap;
      ride_.nearest_actor = actor.id;
    }
  }
  safe_step_ = std::max(step, shortest_inspection_step);

  if (ride_.min_clearance == 0) {
    outcome_ = Outcome::collision;
  } else if (task_.road && !is_on_road(*task_.road, ego)) {
    outcome_ = Outcome::off_road;
  } else if (goal_gap <= 0) {
    outcome_ = Outcome::goal;
  } else if (time_ >= duration_ - same_time) {
    outcome_ = Outcome::timeout;
  }
}

Observation World::snapshot() const {
  Observation observation{time_, ego_, {}};
  for (const Mover& mover : movers_) {
    if (auto actor = actor_at(mover.actor, time_)) observation.actors.push_back(std::move(*actor));
  }
  return observation;
}

}  // namespace riskway
