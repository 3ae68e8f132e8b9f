#include <algorithm>
#include <utility>

#include "planner/baselines/baselines.hpp"
#include "planner/behaviour/behaviour_planner.hpp"
#include "planner/paper_ocp.hpp"
#include "planner/search/braking.hpp"
#include "planner/search/solver_choice.hpp"

namespace riskway {
namespace {

/// In the paper, the risk term alone avoids those who move.
PlannerSettings heeding_nobody(PlannerSettings settings) {
  settings.weights.risk = 0;
  return settings;
}

class PaperPlanner final : public Planner {
 public:
  PaperPlanner(const Task& task, const PlannerSettings& settings)
      : task_(task), settings_(settings), behaviour_(task, heeding_nobody(settings)), solvers_(settings) {}

  Decision plan(const Situation& situation) override {
    const VehicleState& ego = situation.observation.ego;
    const Vehicle& vehicle = task_.vehicle;
    const Horizon& horizon = settings_.horizon;
    const Reference reference = behaviour_.update(situation.observation, {});
    fill_field(situation.predictions, ego.pose.position);
    const PaperOcp problem(
        {.horizon = horizon,
         .start = {{0, 0}, course_of(ego, reference)},
         .goal = end_point(reference) - ego.pose.position,
         .wheelbase = wheelbase(),
         .control_weight = PaperProblem().control_weight * CostWeights().risk / std::max(settings_.weights.risk, 1e-6),
         .max_speed = vehicle.max_speed,
         .max_steering = std::min(vehicle.max_steering, PaperProblem().max_steering)},
        field_);
    Decision decision;
    decision.route = reference.route;
    for (const bool use_ipopt : {false, true}) {
      if (decision.chosen >= 0 || settings_.solve.solver == (use_ipopt ? "riccati" : "ipopt")) continue;
      Attempt attempt{&problem, problem.straight_guess(), {}};
      decision.solver_seconds += solvers_.solve(std::span(&attempt, 1), use_ipopt ? Solver::ipopt : Solver::riccati);
      Candidate& candidate = decision.candidates.emplace_back(attempt.candidate("straight line"));
      const PaperCosts costs = problem.costs(attempt.solution.trajectory);
      candidate.costs = {{"risk", costs.risk}, {"control", costs.control}};
      candidate.plan = followed(attempt.solution.trajectory, ego, reference.direction);
      if (!candidate.objection) decision.chosen = static_cast<int>(decision.candidates.size()) - 1;
    }
    if (decision.chosen >= 0) {
      decision.plan = decision.candidates[decision.chosen].plan;
    } else {
      decision.fallback_reason = "the problem was not solved";
      decision.plan = braking_plan(vehicle, reference, ego, braking_horizon(settings_), vehicle.max_braking);
    }
    return decision;
  }

  bool take_task(const Task& task) override {
    task_ = task;
    behaviour_.take_task(task);
    return true;
  }

  [[nodiscard]] std::unique_ptr<Planner> deep_copy() const override { return std::make_unique<PaperPlanner>(*this); }

 private:
  /// The paper's disk holds the centres of the obstacles that may touch the ego.
  void fill_field(std::span<const Prediction> predictions, const Eigen::Vector2d& origin) {
    const Horizon& horizon = settings_.horizon;
    check_nodes(predictions, horizon);
    field_.reset({.nodes = horizon.nodes(),
                  .node_spacing = horizon.step(),
                  .disk_radius = task_.vehicle.length / 2 + settings_.baselines.margin});
    for (const Prediction& prediction : predictions) {
      for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
        for (int node = 1; node < horizon.nodes(); ++node) {
          const auto [time, pose, density] = manoeuvre.whole_slice(node);
          field_.add(node, density, {pose.position - origin, pose.heading}, {0, 0},
                     Shape::circle(prediction.shape.length() / 2), manoeuvre.map.weight);
        }
      }
    }
  }

  /// The paper's vehicle only goes forward, so it faces the way that the ego has to travel.
  [[nodiscard]] double course_of(const VehicleState& ego, const Reference& reference) const {
    if (task_.vehicle.is_isotropic()) return reference.corridor->pose_at(reference.ego_station).heading;
    return ego.pose.heading + (reference.direction > 0 ? 0 : pi);
  }

  /// It runs on past the goal, or the ego would only creep up to that.
  [[nodiscard]] Eigen::Vector2d end_point(const Reference& reference) const {
    const Corridor& corridor = *reference.corridor;
    CorridorPlace<double> place{};
    place.station = reference.ego_station;
    for (int node = 0; node < settings_.horizon.intervals; ++node) {
      place.speed = corridor.speed_at(place.station);
      place.station += settings_.horizon.step() * reference.wanted_speed(node, place);
    }
    const double station = place.station + reference.direction * task_.vehicle.centre_offset();
    return corridor.point_at(station,
                             reference.target && station > reference.target->station ? reference.target->offset : 0);
  }

  /// The paper's vehicle is steered, so a differential drive stands in for a short one.
  [[nodiscard]] double wheelbase() const {
    return task_.vehicle.turns_on_the_spot() ? task_.vehicle.length / 2 : task_.vehicle.wheelbase;
  }

  [[nodiscard]] Plan followed(const Trajectory& trajectory, const VehicleState& ego, int direction) const {
    const Vehicle& vehicle = task_.vehicle;
    const double step = settings_.horizon.step();
    return roll_out(vehicle, ego, settings_.horizon, [&](int node, const VehicleState& state) {
      if (vehicle.is_isotropic()) {
        const Eigen::Vector2d velocity = (trajectory[node + 1] - trajectory[node]).head<2>() / step;
        return control_toward(state, velocity, 0, step, vehicle.max_acceleration);
      }
      const Eigen::Vector2d inputs = direction * trajectory[node].segment<2>(3);
      const double steering = vehicle.steering_for(std::tan(inputs[1]) / wheelbase(), inputs[0]);
      const double limit = vehicle.steering_limit_at(state.speed);
      // A drive that could move sideways is held to its heading.
      return Control{(inputs[0] - state.speed) / step, (std::clamp(steering, -limit, limit) - state.steering) / step,
                     state.speed * state.steering - state.side_speed / step};
    });
  }

  Task task_;
  PlannerSettings settings_;
  BehaviourPlanner behaviour_;
  SolverChoice solvers_;
  RiskField field_;
};

}  // namespace

std::unique_ptr<Planner> make_paper_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<PaperPlanner>(task, settings);
}

}  // namespace riskway
