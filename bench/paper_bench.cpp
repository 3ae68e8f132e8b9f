// The paper's fit and optimal control problem, which tools/studies/peers.py also solves with SciPy and CasADi.

#include <benchmark/benchmark.h>

#include <cstdlib>
#include <optional>

#include "planner/ipopt_solver.hpp"
#include "planner/paper_ocp.hpp"
#include "planner/riccati/solver.hpp"
#include "riskmap/fit.hpp"
#include "sim/occupancy/occupancy.hpp"

namespace riskway {
namespace {

constexpr FitOptions balanced_fit{.knots = {20, 25}, .weights = {2.5, 7.5, 0}, .edges = Edges::zero};

std::optional<Occupancy> car_series(benchmark::State& state) {
  if (const char* file = std::getenv("RISKWAY_OCCUPANCY")) return read_occupancy(file);
  if (const char* shared = std::getenv("RISKWAY_SHARED")) {
    return read_occupancy(std::filesystem::path(shared) / "reference/car.csv");
  }
  state.SkipWithError("skipped: RISKWAY_OCCUPANCY names no series of PMFs");
  return std::nullopt;
}

Fitter fitter_for(const Occupancy& series) {
  return {{series.pmfs.front().grid.x.cells, series.pmfs.front().grid.y.cells}, balanced_fit};
}

void fit_series(benchmark::State& state) {
  const std::optional<Occupancy> series = car_series(state);
  if (!series) return;
  const Fitter fitter = fitter_for(*series);
  std::vector<Spline> maps(series->pmfs.size());
  FitSummary summary;
  for ([[maybe_unused]] auto iteration : state) summary = fitter.fit(series->pmfs, maps);
  state.counters["steps"] = summary.iterations;
}

template <class Solver>
void paper_ocp(benchmark::State& state) {
  const std::optional<Occupancy> series = car_series(state);
  if (!series) return;
  IntensityMap car;
  for (std::size_t k = 0; k < series->pmfs.size(); ++k) {
    car.slices.push_back({series->times[k], {}, fit(series->pmfs[k], balanced_fit)});
  }
  const PaperProblem problem;
  const std::array obstacles{car.placed_at({{10, -10}, pi / 2}), car.placed_at({{20, 40}, -pi / 2})};
  const RiskField field = disk_count_field(obstacles, problem.horizon, 3);
  const PaperOcp ocp(problem, field);
  Solver solver({});
  Solution solution;
  for ([[maybe_unused]] auto iteration : state) solution = solver.solve(ocp, ocp.straight_guess());
  if (solution.status != SolveStatus::converged) {
    state.SkipWithError("the solver did not converge");
    return;
  }
  state.counters["steps"] = solution.iterations;
  state.counters["objective"] = ocp.costs(solution.trajectory).total();
}

BENCHMARK(fit_series)->Unit(benchmark::kMillisecond);
BENCHMARK(paper_ocp<IpoptSolver>)->Name("paper_ocp/ipopt")->Unit(benchmark::kMillisecond);
BENCHMARK(paper_ocp<RiccatiSolver>)->Name("paper_ocp/riccati")->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace riskway
