#include <algorithm>
#include <utility>

#include "planner/baselines/baselines.hpp"
#include "planner/paper_ocp.hpp"
#include "planner/search/guesses.hpp"
#include "planner/search/solver_choice.hpp"

namespace riskway {
namespace {

class PaperPlanner final : public Planner {
 public:
  PaperPlanner(const Task& task, const PlannerSettings& settings)
      : task_(task), settings_(settings), router_(task, settings.horizon), solvers_(settings) {}

  Decision plan(const Situation& situation) override {
    const VehicleState& ego = situation.observation.ego;
    const Vehicle& vehicle = task_.vehicle;
    const Horizon& horizon = settings_.horizon;
    const Route& route = router_.update(ego, situation.observation.time);
    fill_field(situation.predictions, ego.pose.position);
    const PaperOcp problem(
        {.horizon = horizon,
         .start = {{0, 0}, ego.pose.heading},
         .goal = end_point(route) - ego.pose.position,
         .wheelbase = vehicle.wheelbase,
         .control_weight = PaperProblem().control_weight * CostWeights().risk / std::max(settings_.weights.risk, 1e-6),
         .max_speed = vehicle.max_speed,
         .max_steering = std::min(vehicle.max_steering, PaperProblem().max_steering)},
        field_);
    Decision decision;
    for (const bool use_ipopt : {false, true}) {
      if (decision.chosen >= 0 || settings_.solver == (use_ipopt ? "riccati" : "ipopt")) continue;
      Attempt attempt{&problem, problem.straight_guess(), {}};
      decision.solver_seconds += solvers_.solve(std::span(&attempt, 1), use_ipopt ? Effort::ipopt : Effort::full);
      Candidate& candidate = decision.candidates.emplace_back(attempt.candidate("straight line"));
      const PaperCosts costs = problem.costs(attempt.solution.trajectory);
      candidate.costs = {{"risk", costs.risk}, {"control", costs.control}};
      candidate.plan = followed(attempt.solution.trajectory, ego);
      if (candidate.is_solved()) decision.chosen = static_cast<int>(decision.candidates.size()) - 1;
    }
    if (decision.chosen >= 0) {
      decision.plan = decision.candidates[decision.chosen].plan;
    } else {
      decision.fallback_reason = "the problem was not solved";
      decision.plan = braking_plan(vehicle, route, ego, braking_horizon(settings_), vehicle.max_braking);
    }
    return decision;
  }

 private:
  /// The paper's disk holds the centres of the obstacles that may touch the ego.
  void fill_field(std::span<const Prediction> predictions, const Eigen::Vector2d& origin) {
    const Horizon& horizon = settings_.horizon;
    check_nodes(predictions, horizon);
    field_.reset({.nodes = horizon.nodes(),
                  .node_spacing = horizon.step(),
                  .disk_radius = task_.vehicle.length / 2 + settings_.rival_margin});
    for (const Prediction& prediction : predictions) {
      for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
        for (int node = 1; node < horizon.nodes(); ++node) {
          const auto& [time, pose, density] = manoeuvre.map.slices[node];
          field_.add(node, density, {pose.position - origin, pose.heading}, {0, 0},
                     Shape::circle(prediction.shape.length() / 2), manoeuvre.map.weight);
        }
      }
    }
  }

  /// It runs on past the goal, or the ego would only creep up to that.
  [[nodiscard]] Eigen::Vector2d end_point(const Route& route) const {
    double station = route.ego_station + task_.vehicle.centre_offset();
    for (int node = 0; node < settings_.horizon.intervals; ++node) {
      station += settings_.horizon.step() *
                 (route.schedule ? route.schedule->speeds[node] : route.corridor->speed_at(station));
    }
    return route.corridor->point_at(station, station > route.goal_station ? route.goal_offset : 0);
  }

  [[nodiscard]] Plan followed(const Trajectory& trajectory, const VehicleState& ego) const {
    const double step = settings_.horizon.step();
    return roll_out(task_.vehicle, ego, settings_.horizon, [&](int node, const VehicleState& state) {
      const Eigen::Vector2d inputs = trajectory[node].segment<2>(3);
      const double limit = task_.vehicle.steering_limit_at(state.speed);
      return Control{(inputs[0] - state.speed) / step, (std::clamp(inputs[1], -limit, limit) - state.steering) / step};
    });
  }

  Task task_;
  PlannerSettings settings_;
  Router router_;
  SolverChoice solvers_;
  RiskField field_;
};

}  // namespace

std::unique_ptr<Planner> make_paper_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<PaperPlanner>(task, settings);
}

}  // namespace riskway
