#include "planner/pipeline/driver.hpp"

#include <utility>

#include "planner/pipeline/input_check.hpp"
#include "planner/pipeline/stand_in.hpp"
#include "planner/prediction/particle_predictor.hpp"
#include "planner/route/lane_search.hpp"

namespace riskway {
namespace {

using Clock = TimedPipeline::Clock;

Goal as_stop(Goal goal, double cruise_speed) {
  if (std::isinf(goal.max_speed)) goal.max_speed = std::min(0.3, cruise_speed / 6);
  return goal;
}

Route route_on(const std::shared_ptr<const Map>& map, const VehicleState& ego, const Goal& goal, int via_passed) {
  constexpr double beside = 6;     // m from a centreline
  constexpr double run_out = 200;  // m after the goal
  const std::optional<LaneSpot> lane = map->along(ego.pose, beside);
  if (!lane) throw std::invalid_argument("the vehicle is neither in a lane of the map nor beside one, heading its way");
  LaneRoute found = find_lane_route(map, map->lanes[lane->lane].width, ego, windows_toward(goal, via_passed), run_out);
  if (!found.reaches_goal) throw std::invalid_argument("no way along the lanes leads from the vehicle to the goal");
  return std::move(found.route);
}

}  // namespace

Driver::Driver(const Task& task, const DriverSettings& settings, const VehicleState& start) : Driver(settings) {
  ego_ = start;
  tracker_.expect_misses();
  Task own = task;
  own.vehicle = made_consistent(task.vehicle);
  own.goal = as_stop(task.goal, task.cruise_speed);
  check_input(own.goal);
  take_own_task(std::move(own));
}

void Driver::take_own_task(Task task) {
  PredictionSetup setup =
      prediction_setup(task, settings_.planner, settings_.prediction, settings_.sensor, settings_.seed);
  setup.whole_maps = !planners().is_built_in(settings_.planner.kind);
  const PlannerSettings planner =
      seeded(allowing_for(settings_.sensor, task.vehicle, settings_.planner), settings_.seed, "ego");
  take_task({setup, [setup] { return make_particle_predictor(setup); },
             [task = std::move(task), planner] { return planners().make(planner.kind, task, planner); }});
}

void Driver::set_goal(const Goal& goal) {
  Task task = task_;
  task.goal = as_stop(goal, task.cruise_speed);
  check_input(task.goal);
  if (task.route && task.route->map) task.route = route_on(task.map, ego_, task.goal, 0);
  take_own_task(std::move(task));
  via_passed_ = 0;
  has_arrived_ = false;
}

void Driver::set_obstacles(FixedObstacles fixed) {
  Task task = task_;
  task.fixed = std::move(fixed);
  take_own_task(std::move(task));
}

void Driver::set_map(std::shared_ptr<const Map> map) {
  Task task = task_;
  task.map = std::move(map);
  if (!task.map) task.map = empty_map();
  task.route = task.map->area ? std::optional(route_on(task.map, ego_, task.goal, via_passed_)) : std::nullopt;
  take_own_task(std::move(task));
}

const PlanningCycle& Driver::step(double time, const VehicleState& ego, std::vector<ObservedActor> detections,
                                  const StepOptions& options) {
  const Clock::time_point began = Clock::now();
  const double deadline = options.deadline.value_or(settings_.planner.deadline);
  Observation seen{time - first_time_.value_or(time), ego, std::move(detections), 0, options.signals};
  if (seen.signals.empty()) seen.signals.resize(task_.map->stop_lines.size(), SignalColour::off);
  check_input(seen, cycle_.observation.time, deadline, *task_.map);
  seen.ego = within_limits(ego, task_.vehicle);
  const Eigen::Vector2d before = (first_time_ ? ego_ : ego).pose.position;
  seen.via_passed = via_passed_ = task_.goal.via_passed_after(via_passed_, before, ego.pose.position);
  first_time_ = first_time_.value_or(time);
  ego_ = seen.ego;
  has_arrived_ = has_arrived_ || task_.goal.is_reached(ego_, via_passed_);

  cycle_.observation = perceive(seen);
  if (has_arrived_) {
    do_without_planner(cycle_, false, "");
    cycle_.decision.fallback_reason.clear();
  } else if (const auto wall = task_.fixed.touched_by({ego.pose, Shape::circle(1e-3)})) {
    do_without_planner(cycle_, false, "the vehicle's position is inside '" + std::string(*wall) + "'");
  } else {
    decide(cycle_, deadline, began);
  }
  return cycle_;
}

void Driver::take_task(StageMakers makers) {
  task_ = makers.setup.task;
  last_solved_.reset();
  if (pipeline_) {
    pipeline_->change([makers = std::move(makers)](PlanningPipeline& pipeline) {
      pipeline.take_task(makers.setup, makers.predictor, makers.planner);
    });
    return;
  }
  std::unique_ptr<Predictor> first = makers.predictor();
  pipeline_.emplace(PlanningPipeline(makers.setup, settings_.planner, std::move(first), makers.planner()))
      .idle()
      .carry_over(risked_);
}

void Driver::pause() {
  pipeline_.reset();
  actuator_ = {};
}

PlanningPipeline& Driver::pipeline() {
  if (!pipeline_) throw std::logic_error("the driver has no task");
  PlanningPipeline& idle = pipeline_->idle();
  idle.actuator() = actuator_;
  return idle;
}

void Driver::decide(PlanningCycle& record, double deadline, Clock::time_point began) {
  constexpr double reserve = 0.05;  // of the deadline, for doing without the planner
  constexpr double fresh = 3;       // periods for which a plan may be gone on with
  const auto until =
      began + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>((1 - reserve) * deadline));
  if (deadline == 0 || !pipeline_) {
    pipeline().decide(record);
  } else if (!pipeline_->decide(record, actuator_, until, [&](const PlanningCycle& late) { keep(late); })) {
    const double age = record.observation.time - last_solved_.value_or(-std::numeric_limits<double>::infinity());
    do_without_planner(record, age < (fresh + 0.5) * settings_.planner.period, "the planner is still at work");
    record.times.plan = std::chrono::duration<double>(Clock::now() - began).count();
    return;
  }
  send(record);
}

void Driver::keep(const PlanningCycle& record) {
  last_plan_ = record.decision.plan;
  last_solved_ = last_planned_ = record.observation.time;
  risked_ = record.run_risk.value_or(risked_);
}

void Driver::send(const PlanningCycle& record) {
  keep(record);
  const double latency = settings_.sensor.delay + settings_.planner.latency_factor * record.times.own();
  actuator_.send(record.decision.plan, record.observation.time, latency, settings_.planner.period);
}

void Driver::do_without_planner(PlanningCycle& record, bool may_go_on, const std::string& reason) {
  const double time = record.observation.time;
  const Observation start =
      actuator_.after_delay(record.observation, settings_.sensor.delay, task_.vehicle, task_.goal);
  record = {std::move(record.observation),
            {},
            stand_in(last_plan_, time - last_planned_, may_go_on, start, task_, settings_.planner, reason),
            {},
            {},
            {}};
  if (settings_.planner.audit.samples > 0) record.run_risk = risked_;
  last_plan_ = record.decision.plan;
  last_planned_ = time;
  record.control = last_plan_.controls.front();
  actuator_.send(last_plan_, time, settings_.sensor.delay, settings_.planner.period);
}

}  // namespace riskway
