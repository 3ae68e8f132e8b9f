#include "sim/world/storyboard_runner.hpp"

#include <cmath>
#include <utility>

namespace riskway {
namespace {

constexpr double storyboard_step = 1.0 / storyboard::steps_per_second;  // s

ActorState state_of(const storyboard::Entity& entity) { return {entity.footprint().pose, entity.speed}; }

}  // namespace

StoryboardRunner::StoryboardRunner(const storyboard::Storyboard& storyboard, const Task& task, double duration)
    : storyboard_(&storyboard), task_(&task), duration_(duration), player_(storyboard) {}

std::vector<Happening> StoryboardRunner::update(double time, VehicleState& ego, std::span<SimulatedActor> actors,
                                                Signals& signals) {
  time_ = time;
  const std::vector<storyboard::Entity>& entities = player_.entities();
  for (int k = 0; k < std::ssize(entities); ++k) {
    if (k == storyboard_->ego) continue;
    const SimulatedActor& actor = actor_with_id(actors, entities[k].definition->name);
    if (actor.is_scripted()) continue;
    if (const std::optional<ObservedActor> now = actor.at(time)) player_.observe(k, now->footprint.pose, now->speed);
  }
  if (player_.wanted_ego()) player_.observe(storyboard_->ego, ego.pose, ego.speed);

  const Pose before = ego_entity().pose;
  std::vector<Happening> started = player_.update(time);
  if (!player_.wanted_ego() || ego_entity().pose.position != before.position) {
    ego.pose = state_of(ego_entity()).pose;
    ego.speed = ego_entity().speed;
  }
  for (int k = 0; k < std::ssize(entities); ++k) {
    if (k == storyboard_->ego) continue;
    actor_with_id(actors, entities[k].definition->name).place(state_of(entities[k]), entities[k].is_present, time);
  }
  for (const auto& [id, signal] : player_.signals()) {
    if (std::exchange(signal_states_[id], signal.state) == signal.state) continue;
    const auto [first, last] = storyboard_->stop_lines.equal_range(id);
    for (auto line = first; line != last; ++line) signals.hold(line->second, signal.colour, storyboard::unlimited);
  }
  renew_mission();
  return started;
}

void StoryboardRunner::renew_mission() {
  const std::optional<storyboard::Entity>& wanted = player_.wanted_ego();
  if (!wanted) {
    mission_.reset();
    return;
  }
  const bool has_changed = std::exchange(ego_actions_, player_.ego_actions()) != player_.ego_actions();
  if (!has_changed && ego_entity().travelled < renewal_) return;
  auto [mission, reach] = mission_of(*wanted, ego_entity().speed, player_.scene(), duration_ - time_, *task_->map);
  mission.keeps_limits = storyboard_->leaves_speed_to_driver;
  mission_ = std::make_shared<const Mission>(std::move(mission));
  renewal_ = ego_entity().travelled + reach;
}

void StoryboardRunner::move(std::span<SimulatedActor> actors) {
  ego_from_ = state_of(ego_entity());
  player_.move();
  for (const storyboard::Entity& entity : player_.entities()) {
    if (&entity == &ego_entity()) continue;
    SimulatedActor& actor = actor_with_id(actors, entity.definition->name);
    if (actor.is_scripted()) actor.move_to(state_of(entity), time_, storyboard_step);
  }
}

VehicleState StoryboardRunner::ego_at(double time) const {
  const ActorState to = state_of(ego_entity());
  const Vehicle& vehicle = task_->vehicle;
  const double share = std::min(1.0, (time - time_) / storyboard_step);
  const double way = (ego_from_.speed + to.speed) / 2 * storyboard_step;
  const double curvature = way == 0 ? 0 : wrap_angle(to.pose.heading - ego_from_.pose.heading) / way;
  return {interpolate(ego_from_.pose, to.pose, share), std::lerp(ego_from_.speed, to.speed, share),
          std::clamp(vehicle.steering_for(curvature, to.speed), -vehicle.steering_bound(), vehicle.steering_bound()),
          (to.speed - ego_from_.speed) / storyboard_step};
}

}  // namespace riskway
