#include "planner/behaviour/behaviour_planner.hpp"

#include <algorithm>
#include <cmath>

#include "planner/behaviour/hidden_oncoming.hpp"

namespace riskway {
namespace {

/// A circle is a window that is always open.
GoalPlace goal_of(const Reference& reference, const Task& task) {
  if (!reference.window) {
    const Target target = reference.target.value_or(Target{reference.corridor->last_station()});
    const double half = 0.7 * task.goal.radius;  // of a square inside the circle
    GoalPlace place{.station = Range{-half, half}.shifted(target.station),
                    .offset = Range{-half, half}.shifted(target.offset)};
    if (target.is_last) place.heading = task.goal.heading.core(pi, 0.15);
    return place;
  }
  GoalPlace goal = *reference.window;
  goal.time = {goal.time.low - reference.time, goal.time.high - reference.time};
  return goal;
}

FrenetState state_in(const Reference& reference, const Vehicle& vehicle, const VehicleState& ego) {
  constexpr double steepest = 60 * degree;
  const CorridorPlace<double> place = reference.corridor->locate(rear_axle(vehicle, ego), reference.ego_station);
  const double error = vehicle.is_isotropic() ? 0 : wrap_angle(ego.pose.heading - place.heading());
  const double speed = vehicle.moves_sideways() ? ego.velocity().dot(place.direction) : ego.speed;
  return {place.station, place.offset, std::tan(std::clamp(error, -steepest, steepest)), std::max(0.0, speed),
          speed > 0 && !vehicle.moves_sideways() ? ego.acceleration : 0};
}

Guide guide_of(const LaneRollout& rollout, const LaneScene& scene) {
  Guide guide;
  const Horizon& horizon = scene.settings.horizon;
  const std::vector<FrenetState>& states = rollout.states;
  for (int node = 0; node < horizon.nodes(); ++node) {
    const double steps = node * horizon.step() / RolloutTimes::step;
    const std::size_t before = std::min(static_cast<std::size_t>(steps), states.size() - 2);
    guide.speeds.push_back(
        std::lerp(states[before].speed, states[before + 1].speed, steps - static_cast<double>(before)));
  }
  for (const FrenetState& state : states) {
    if (guide.line.empty() || state.station > guide.line.back().station)
      guide.line.push_back({state.station, state.offset, state.slope});
  }
  if (scene.reference.window && rollout.arrival) {
    const double tick = scene.task.goal.time_step;
    const double arrival =
        std::clamp(std::round(*rollout.arrival / tick) * tick, scene.goal.time.low, scene.goal.time.high);
    guide.arrival = std::max(tick, arrival);
  }
  return guide;
}

/// From three seconds before it moves over, and for as long as it is pressed to leave its lane.
Indicator indicator_of(const LaneRollout& rollout, const LaneScene& scene) {
  constexpr int notice = 18;        // steps until it is well on its way
  constexpr double pressing = 0.5;  // urgency
  const FrenetState& start = scene.start;
  const LaneSlot& lane = scene.layout.at(start.station).lane_at(start.offset);
  double moved = 0;  // across the lanes
  for (int k = 0; k < notice && rollout.manoeuvre.kind != LaneManoeuvre::Kind::keep; ++k) {
    const FrenetState& state = rollout.states[k];
    const double drift = scene.layout.at(state.station).lane_at(state.offset).drift;
    moved += (state.slope - drift) * (rollout.states[k + 1].station - state.station);
    if (std::abs(moved) > scene.body.half_width) return indicator_toward(moved);
  }
  const double speed = scene.reference.corridor->speed_at(start.station);
  return indicator_toward(urgency_of(lane, start.station, speed) > pressing ? lane.toward : 0);
}

}  // namespace

BehaviourPlanner::BehaviourPlanner(const Task& task, const PlannerSettings& settings)
    : task_(task),
      settings_(settings),
      style_(task, settings),
      objective_(task, settings, style_),
      router_(task, settings) {}

void BehaviourPlanner::take_task(const Task& task) {
  task_ = task;
  style_ = {task, settings_};
  objective_ = {task, settings_, style_};
  router_.take_task(task, settings_);
  laid_out_.reset();
  substitutes_ = {};
}

bool BehaviourPlanner::waits_for_traffic(LaneScene scene, const LaneRollout& chosen, std::size_t standing) {
  constexpr int soon = 6;  // steps
  if (scene.start.speed > scene.style.walking_pace || chosen.states[soon].speed > scene.style.walking_pace)
    return false;
  scene.users = scene.users.first(standing);
  using enum LaneManoeuvre::Kind;
  return std::ranges::any_of(std::array{keep, pass_left, pass_right}, [&](LaneManoeuvre::Kind kind) {
    const LaneRollout alone = roll_out({kind}, scene);
    return !alone.states.empty() && alone.costs.risk + alone.costs.goal == 0 &&
           alone.states.back().station > scene.start.station + 2 * scene.task.vehicle.length;
  });
}

// Where no simple manoeuvre meets a window through the traffic, the solver may still find a way on the maps.
const LaneRollout* BehaviourPlanner::substitute_for(const LaneRollout& chosen, double time, LaneScene scene,
                                                    std::size_t standing) {
  constexpr double clear_gain = 3;  // s
  const auto failure = [](const LaneRollout& rollout) { return rollout.costs.risk + rollout.costs.goal; };
  if (!scene.is_goal_first() || scene.users.size() == standing || failure(chosen) < scene.miss_price() / 20) {
    substitutes_ = {};
    return nullptr;
  }
  std::vector<RoadUser> pressing(scene.users.begin(), scene.users.begin() + static_cast<std::ptrdiff_t>(standing));
  std::ranges::copy_if(scene.users.subspan(standing), std::back_inserter(pressing),
                       [&](const RoadUser& user) { return scene.is_following(user, scene.body.half_width); });
  scene.users = pressing;
  const LaneRollout& alone = substitutes_.update(time, scene);
  return failure(alone) < failure(chosen) - clear_gain ? &alone : nullptr;
}

Reference BehaviourPlanner::update(const Observation& observation, std::span<const Prediction> predictions) {
  Reference reference = router_.update(observation);
  if (!reference.corridor->has_edges()) {
    choice_ = {};
    return reference;
  }
  const GoalPlace goal = goal_of(reference, task_);
  const double goal_station = std::isinf(goal.station.low) ? goal.station.high : goal.station.low;
  if (laid_out_ != reference.corridor || laid_out_goal_ != goal_station) {
    laid_out_ = reference.corridor;
    laid_out_goal_ = goal_station;
    layout_ = std::make_shared<const LaneLayout>(task_, router_.lane_route(), *laid_out_, goal_station,
                                                 reference.window ? goal.offset : goal.offset.core(task_.goal.radius));
    choice_ = {};
  }
  RolloutTimes times;
  times.steps = std::max(times.steps, static_cast<int>(std::ceil(settings_.horizon.duration / RolloutTimes::step)));
  std::vector<RoadUser> users = standing_users(reference, task_.vehicle, times);
  const std::size_t standing = users.size();
  // A contact that costs less than a second is worth no manoeuvre.
  if (settings_.weights.risk >= 1) {
    append_moving_users(observation, predictions, task_, reference, *layout_, objective_.harm, times, users);
    if (auto hidden = hidden_oncoming(observation, task_, reference, *layout_, objective_.harm, times))
      users.push_back(std::move(*hidden));
  }
  const LaneScene scene{task_,
                        settings_,
                        style_,
                        objective_,
                        reference,
                        *layout_,
                        times,
                        FrenetBody(task_.vehicle),
                        state_in(reference, task_.vehicle, observation.ego),
                        goal,
                        users};
  const LaneRollout& chosen = choice_.update(observation.time, scene);
  if (waits_for_traffic(scene, chosen, standing)) router_.excuse_standstill(observation.time);
  const LaneRollout* substitute = substitute_for(chosen, observation.time, scene, standing);
  const LaneRollout& followed = substitute != nullptr ? *substitute : chosen;
  reference.guide = guide_of(followed, scene);
  constexpr double least_showing = 1.5;  // s
  const Indicator moving_over = indicator_of(chosen, scene);
  const Indicator wanted = moving_over != Indicator::none ? moving_over : reference.indicator;
  if (wanted != Indicator::none) shown_until_ = observation.time + least_showing;
  if (wanted != Indicator::none || observation.time > shown_until_) indicator_ = wanted;
  reference.indicator = indicator_;
  reference.route.manoeuvres = choice_.weighed();
  if (followed.passes_hold) {
    reference.hold.reset();
    reference.route.wait.reset();
  }
  return reference;
}

}  // namespace riskway
