// Uses the library as a program of release 0.1 would. Argument: the folder of the input files.

#include <cmath>
#include <filesystem>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "planner/ipopt_solver.hpp"
#include "planner/paper_ocp.hpp"
#include "planner/planner.hpp"
#include "planner/riccati/solver.hpp"
#include "riskmap/fit_search.hpp"
#include "riskmap/risk_measures.hpp"
#include "riskmap/vector_target.hpp"
#include "sim/loop/closed_loop.hpp"
#include "sim/occupancy/map_file.hpp"
#include "sim/occupancy/occupancy.hpp"
#include "sim/prediction/given_futures.hpp"

using namespace riskway;

namespace {

void require(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error("no longer holds: " + what);
}

bool is_near(double a, double b) { return std::abs(a - b) < 0.01; }

template <class Error, class Call>
void require_throw(const Call& call, const std::string& what) {
  try {
    call();
  } catch (const Error&) {
    return;
  }
  require(false, what);
}

/// For a struct that was initialised by position with 1, 2, 3, ...: fields of one type could swap and still compile.
template <class... Field>
void require_order(const std::string& type, Field... fields) {
  double expected = 0;
  require(((static_cast<double>(fields) == ++expected) && ...), "the order of the fields of " + type);
}

void check_order_in_riskmap() {
  const Grid grid{{1, 2, 3}, {4, 5, 6}};
  require_order("Grid", grid.x.lower, grid.x.upper, grid.x.cells, grid.y.lower, grid.y.upper, grid.y.cells);
  const Pose pose{{1, 2}, 3};
  require_order("Pose", pose.position.x(), pose.position.y(), pose.heading);
  const Shape shape{1, 2, 3};
  require_order("Shape", shape.half_length, shape.half_width, shape.radius);
  const FitOptions fit{{1, 9}, {2, 9}, {3, 4, 5}, Edges::free, 6, 7};
  require_order("FitOptions", fit.knots[0], fit.degree[0], fit.weights.mse, fit.weights.tv, fit.weights.tikhonov,
                fit.tolerance, fit.max_iterations);
  const FitTrial trial{fit, {1, 2, 3, 4, 5}};
  const FitMetrics& metrics = trial.metrics;
  require_order("FitMetrics", metrics.mse, metrics.max_gradient, metrics.max_curvature, metrics.tv,
                metrics.support_growth);
  const RiskFieldOptions field{1, 2, 3, 4, 5, 6, 7};
  require_order("RiskFieldOptions", field.nodes, field.node_spacing, field.disk_radius, field.disk_speed,
                field.min_encounter_rate, field.knots_per_radius, field.max_spacing);
  const PathPoint point{1, {2, 3}};
  require_order("PathPoint", point.time, point.position.x(), point.position.y());
  const IntensityMap map{1, {{2, pose, {{3, 4, 5, 2}, {6, 7, 8, 2}, {}}}}};
  const Spline& density = map.slices[0].density;
  require_order("IntensityMap", map.weight, map.slices[0].time, density.x.lower(), density.x.upper(), density.x.knots(),
                density.y.lower());
}

void check_order_in_planner() {
  const Vehicle car{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  require_order("Vehicle", car.length, car.width, car.wheelbase, car.max_speed, car.max_reverse_speed,
                car.max_acceleration, car.max_braking, car.max_lateral_acceleration, car.max_steering,
                car.max_steering_rate, car.rear_share);
  const Plan plan{1, {{Pose{}, 2, 3, 4}}, {{5, 6}}};
  require_order("Plan", plan.step, plan.states[0].speed, plan.states[0].steering, plan.states[0].acceleration,
                plan.controls[0].acceleration, plan.controls[0].steering_rate);
  const Task task{car, Road{{}, 1, 2}, Goal{{0, 0}, 3, {{{4, 5}, nullptr, {6, 9}, {7, 9}}}, 8}, 9};
  const Road road = task.road.value_or(Road{});
  const GoalWindow& window = task.goal.windows[0];
  require_order("Task", road.left, road.right, task.goal.radius, window.time.low, window.time.high, window.speed.low,
                window.heading.low, task.goal.time_step, task.cruise_speed);
  const Observation seen{1, {}, {{"a", ActorType::car, {Pose{}, Shape{}}, 2, true, 3}}};
  require_order("Observation", seen.time, seen.actors[0].speed, seen.actors[0].acceleration);
  const CostWeights weights{1, 2, 3, 4};
  require_order("CostWeights", weights.risk, weights.progress, weights.lane, weights.comfort);
  const Audit audit{1, 2, 3, 4, 5, {{"a", 6}}};
  require_order("Audit", audit.probability, audit.lower, audit.upper, audit.samples, audit.harm,
                audit.actors[0].probability);
  const Candidate tried{"", "", "", 1, {{"cost", 2}}, "", plan, {{"limit", 3, 4}}, audit};
  require_order("Candidate", tried.iterations, tried.costs[0].value, tried.active[0].from, tried.active[0].to);
  const Decision decision{plan, "", {tried}, 1, 2, 3, true, 4};
  require_order("Decision", decision.chosen, decision.risk, decision.solver_seconds, decision.risk_level);
  const SolverOptions solver{1, 2, false};
  require_order("SolverOptions", solver.max_iterations, solver.tolerance);
  const PaperProblem paper{{1, 2}, Pose{}, {0, 0}, 3, 4, 5, 6};
  require_order("PaperProblem", paper.horizon.duration, paper.horizon.intervals, paper.wheelbase, paper.control_weight,
                paper.max_speed, paper.max_steering);
}

void check_order_in_sim() {
  const PredictionSetup setup{Task{}, Horizon{}, {"particles", 1, 2, 3, 4}, 5, 6, false, {}, 7, 8};
  require_order("PredictionSetup", setup.settings.samples, setup.settings.cells, setup.settings.knots,
                setup.settings.degree, setup.seed, setup.margin, setup.delay, setup.audited_time);
  const PredictionTimes times{1, 2};
  require_order("PredictionTimes", times.propagate, times.fit);
  const WeightedPath path{1, {{2, 3}}, {4}};
  require_order("WeightedPath", path.weight, path.positions[0].x(), path.positions[0].y(), path.headings[0]);
  const Eigen::Vector2d zero(0, 0);
  const OccupancyLayout layout{Eigen::Vector2d(1, 9), Eigen::Vector2d(2, 9), 3, 4, false};
  require_order("OccupancyLayout", layout.cell.value_or(zero).x(), layout.origin.value_or(zero).x(),
                layout.time_step.value_or(0), layout.padding);
  const Actor actor{"a", ActorType::car, Shape{}, Track{{1, zero, 2, 3}}};
  const TrackPoint& point = std::get<Track>(actor.motion)[0];
  require_order("TrackPoint", point.time, point.heading.value_or(0), point.speed.value_or(0));
  const SensorSettings sensor{1, 2, 3, 4, true, 5, 6, 7};
  require_order("SensorSettings", sensor.position_noise, sensor.speed_noise, sensor.heading_noise, sensor.range,
                sensor.dropout, sensor.memory, sensor.delay);
  const IdmSettings idm{1, 2, 3, 4};
  require_order("IdmSettings", idm.time_gap, idm.min_gap, idm.braking, idm.max_braking);
  const Expectation bounds{"time", std::nullopt, 1, 2};
  require_order("Expectation", bounds.above.value_or(0), bounds.below.value_or(0));
}

void check_maps(const std::filesystem::path& inputs) {
  pin_vector_target(available_vector_targets().back());
  require(vector_target() == available_vector_targets().back(), "a vector target can be pinned");
  pin_vector_target("auto");

  OccupancyLayout layout;
  layout.padding = 8;
  const Occupancy occupancy = read_occupancy(inputs / "pmf.csv", layout);
  require(occupancy.times == std::vector<double>{0, 4}, "an occupancy file keeps its times");
  const Spline density = fit(occupancy.pmfs[0]);
  require(is_near(density.volume(), 1) && density.has_zero_edges(), "a fit is a density with zero edges");

  write_map_file("maps.json", std::vector<IntensityMap>{{1, {centred_slice(0, density)}}});
  const std::vector<IntensityMap> maps = read_map_file("maps.json");
  require(is_near(expected_count(maps, 0, {0, 0}, 30).value, 1), "a disk round a saved map holds one obstacle");
  const std::vector<PathPoint> path{{0, {0, 0}}, {2, {1, 0}}};
  require(is_near(exposure(maps, path, 30), 2), "exposure is in seconds");
  require(is_near(risk_measures(std::vector<double>{1}, 4, 0.95).p_safe(), 0.75), "the paper's P(safe)");

  require_throw<std::invalid_argument>([] { fit(Pmf{}); }, "an empty PMF is refused");
  require_throw<InputError>([] { read_occupancy("missing.csv"); }, "a missing occupancy file is an InputError");
  require_throw<InputError>([&] { read_map_file(inputs / "pmf.csv"); }, "a bad map file is an InputError");
}

void check_solvers() {
  const PaperProblem problem;
  const RiskField field = disk_count_field({}, problem.horizon, 3);
  const PaperOcp ocp(problem, field);
  for (const Solution& solution : {IpoptSolver({}).solve(ocp, ocp.straight_guess()),
                                   Solution(RiccatiSolver(SolverOptions{}).solve(ocp, ocp.straight_guess()))}) {
    require(solution.status == SolveStatus::converged, "the paper's problem without obstacles is solved");
    require(is_near(solution.trajectory.back()[0], problem.goal.x()), "its solution ends at the goal");
  }
}

void check_closed_loop(const std::filesystem::path& inputs) {
  const std::vector<std::string> overrides{"duration=0.3", "seed=7"};
  const Scenario scenario = read_scenario(inputs / "street.xml", overrides);
  std::int64_t cycles = 0;
  int states = 0;
  const RunOptions options{1, true, [&](const Observation&) { ++states; }, [&](const CycleRecord&) { ++cycles; }};
  const Summary summary = run_closed_loop(scenario, options);
  require(summary.seed == 7 && summary.outcome == Outcome::timeout, "overrides reach the run");
  require(cycles > 0 && cycles == summary.cycles && states > 1, "a run reports its cycles and states");
  require_throw<InputError>([] { read_scenario("missing.toml"); }, "a missing scenario is an InputError");

  const Observation observation{0, scenario.ego, {{"a", ActorType::car, {{{35, 0}, 0}, Shape::box(4, 2)}, 5}}};
  const PredictionSetup setup{scenario.task, scenario.planner.horizon, scenario.prediction};
  std::vector<Prediction> predictions;
  predictors().make("particles", setup)->predict(observation, predictions);
  require(predictions.size() == 1, "the built-in predictor predicts who is near");
  const Decision decision = planners().make("ocp", scenario.task, scenario.planner)->plan({observation, predictions});
  require(decision.plan.states.size() == decision.plan.controls.size() + 1, "the built-in planner gives a plan");
}

}  // namespace

int main(int count, char** words) {
  try {
    require(count == 2, "the argument is the folder of the input files");
    check_order_in_riskmap();
    check_order_in_planner();
    check_order_in_sim();
    check_maps(words[1]);
    check_solvers();
    check_closed_loop(words[1]);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
