// Each stage of a cycle on its own, with default settings and on one thread.

#include <benchmark/benchmark.h>
#include <tbb/global_control.h>

#include "bench/traffic.hpp"
#include "planner/ipopt_solver.hpp"
#include "planner/ocp/driving_ocp.hpp"
#include "planner/prediction/paired_draws.hpp"
#include "planner/prediction/rollout.hpp"
#include "planner/reference/router.hpp"
#include "planner/riccati/solver.hpp"
#include "planner/search/manoeuvre_search.hpp"
#include "sim/loop/stages.hpp"

namespace riskway {
namespace {

/// The first cycle of the ten-actor traffic, up to its risk field.
struct FirstCycle {
  FirstCycle() {
    const PredictionSetup setup{scenario.task, scenario.planner.horizon, scenario.prediction, 1, 0, true};
    const Observation seen = World(world_setup(scenario)).snapshot();
    predictors().make("particles", setup)->predict(seen, predictions);
    scene.update(scenario.ego, Router(scenario.task, scenario.planner).update(seen), predictions);
  }

  tbb::global_control one_thread{tbb::global_control::max_allowed_parallelism, 1};
  Scenario scenario = traffic_scenario(10, 1);
  std::vector<Prediction> predictions;
  DrivingScene scene{scenario.task, scenario.planner};
};

/// One actor's samples, with noise in everything, and the draws for each step of the horizon.
struct Samples {
  static constexpr Horizon horizon{};
  PredictionSettings settings;
  PairedDraws draws{1, settings.samples, draw_columns(horizon)};
  std::span<const float* const> columns = draws.columns();
  ParticleMotion motion{0.2F, 10, 0.1F, 0.01F, 0.8F, true, 0.1F, 0.3F, 0.1F, 0.01F, 0.2F, 0.05F};
};

void propagation(benchmark::State& state) {
  const Samples samples;
  Particles particles;
  for ([[maybe_unused]] auto iteration : state) {
    particles.start(samples.motion, samples.columns, samples.draws.count());
    for (int step = 0; step < Samples::horizon.intervals; ++step)
      particles.advance(samples.motion, samples.columns, step);
  }
}

void binning(benchmark::State& state) {
  const Samples samples;
  Particles particles;
  particles.start(samples.motion, samples.columns, samples.draws.count());
  Eigen::MatrixXd mass(samples.settings.cells, samples.settings.cells);
  for ([[maybe_unused]] auto iteration : state) {
    for (int node = 0; node < Samples::horizon.nodes(); ++node) {
      benchmark::DoNotOptimize(particles.count_into({samples.settings.cells, 0.1F}, mass.data()));
    }
  }
}

void fit_actor(benchmark::State& state) {
  const FirstCycle first;
  const PredictionSettings& settings = first.scenario.prediction;
  const Fitter fitter({settings.cells, settings.cells}, settings.fit_options());
  std::vector<Pmf> pmfs;
  for (const Manoeuvre& manoeuvre : first.predictions.front().manoeuvres) {
    pmfs.insert(pmfs.end(), manoeuvre.pmfs.begin(), manoeuvre.pmfs.end());
  }
  std::vector<Spline> maps(pmfs.size());
  for ([[maybe_unused]] auto iteration : state) state.counters["steps"] = fitter.fit(pmfs, maps).iterations;
}

void convolution(benchmark::State& state) {
  FirstCycle first;
  for (Prediction& prediction : first.predictions) {
    for (Manoeuvre& manoeuvre : prediction.manoeuvres) manoeuvre.shared.clear();
  }
  for ([[maybe_unused]] auto iteration : state) first.scene.update_risk(first.scenario.ego, first.predictions);
}

/// Of four disks with derivatives, where they overlap the slow car.
void risk_lookup(benchmark::State& state) {
  constexpr int node = 15;
  const FirstCycle first;
  const Eigen::Vector2d centre =
      first.predictions.front().manoeuvres.front().map.slices[node].pose.position - first.scene.origin;
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(first.scene.avoidance->contacts_jet(node, {centre, {8, 0}}, ContactMeasure::harm));
  }
}

/// Cold, from the most promising guess.
template <class Solver>
void solve(benchmark::State& state) {
  const FirstCycle first;
  DrivingOcp problem(first.scene);
  const Trajectory guess = problem.start_from(ManoeuvreSearch().best_on_each_side(first.scene).front().plan);
  Solver solver({});
  Solution solution;
  for ([[maybe_unused]] auto iteration : state) solution = solver.solve(problem, guess);
  if (solution.status != SolveStatus::converged) {
    state.SkipWithError("the solver did not converge");
    return;
  }
  state.counters["steps"] = solution.iterations;
  state.counters["objective"] = solution.objective;
}

BENCHMARK(propagation)->Unit(benchmark::kMillisecond);
BENCHMARK(binning)->Unit(benchmark::kMillisecond);
BENCHMARK(fit_actor)->Unit(benchmark::kMillisecond);
BENCHMARK(convolution)->Unit(benchmark::kMillisecond);
BENCHMARK(risk_lookup);
BENCHMARK(solve<IpoptSolver>)->Name("solve/ipopt")->Unit(benchmark::kMillisecond);
BENCHMARK(solve<RiccatiSolver>)->Name("solve/riccati")->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace riskway
