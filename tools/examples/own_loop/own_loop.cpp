// A robot's loop without the simulator: it tracks, predicts, plans and audits, while someone crosses its way.

#include <iostream>

#include "planner/pipeline/stack.hpp"

using namespace riskway;

namespace {

/// Stands in for your perception.
std::vector<ObservedActor> detections_at(double time) {
  return {{"walker", ActorType::pedestrian, {{{4, time - 4}, pi / 2}, Shape::circle(0.25)}, 1}};
}

}  // namespace

int main() try {
  Task task;
  task.vehicle = {.length = 0.6, .width = 0.5, .max_speed = 1.5, .max_braking = 2, .drive = Drive::differential};
  task.goal = {.position = {8, 0}, .radius = 0.3};
  task.cruise_speed = 1;
  const PlannerSettings settings;
  const SensorSettings sensor{.position_noise = 0.05};
  const PredictionSetup setup = prediction_setup(task, settings, {}, sensor, 1);

  Tracker tracker(sensor);
  const std::unique_ptr<Predictor> predictor = make_particle_predictor(setup);
  const std::unique_ptr<Planner> planner = planners().make("ocp", task, settings);
  const Auditor auditor(setup);

  VehicleState ego;
  std::vector<Prediction> predictions;
  double most_risk = 0;
  for (int cycle = 0; cycle < 300; ++cycle) {
    const double time = cycle * settings.period;
    if (task.goal.is_reached(ego, 0)) {
      std::cout << "At the goal after " << time << " s. A plan's probability of contact was at most " << most_risk
                << ".\n";
      return 0;
    }
    const Observation seen = tracker.update({time, ego, detections_at(time)});
    predictor->predict(seen, predictions);
    const Plan plan = planner->plan({seen, predictions}).plan;
    most_risk = std::max(most_risk, auditor.audit(plan, seen, predictions, "check", 1024).probability);
    ego = advance(task.vehicle, ego, plan.controls.front(), settings.period);  // stands in for your robot
  }
  return 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
