#include "sim/paper/ocp_study.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <ctime>
#include <limits>

#include "planner/base/random.hpp"
#include "planner/ipopt_solver.hpp"
#include "planner/riccati/solver.hpp"

namespace riskway::paper {
namespace {

using Starts = std::span<const Eigen::Vector2d>;

/// Unlike the wall's, this clock does not count the other thread of the study.
double thread_milliseconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
}

PaperOcp problem_from(const Eigen::Vector2d& start, double control_weight, const RiskField& field) {
  PaperProblem problem;
  problem.start.position = start;
  problem.control_weight = control_weight;
  return {problem, field};
}

/// One entry a solve.
struct SolveLog {
  std::vector<double> iterations;
  std::vector<double> runtimes;
  std::vector<double> objectives;
  std::vector<double> risk_over_control;
};

/// The weight sets take turns, so that a change in the machine's speed does not favour one.
void solve_all(const std::array<RiskField, 3>& fields, Starts starts, OcpVariant& variant) {
  IpoptSolver ipopt({.max_iterations = iteration_limit, .exact_hessian = variant.method != Method::ipopt_lbfgs});
  RiccatiSolver riccati({.max_iterations = iteration_limit});
  std::array<SolveLog, 3> logs;
  for (const Eigen::Vector2d& start : starts) {
    for (const WeightSet set : weight_sets) {
      const PaperOcp ocp = problem_from(start, variant.control_weight, fields[set]);
      const Trajectory guess = ocp.straight_guess();
      const double began = thread_milliseconds();
      const Solution solution = variant.method == Method::riccati ? riccati.solve(ocp, guess) : ipopt.solve(ocp, guess);
      logs[set].runtimes.push_back(thread_milliseconds() - began);
      const PaperCosts costs = ocp.costs(solution.trajectory);
      logs[set].iterations.push_back(solution.iterations);
      logs[set].objectives.push_back(costs.total());
      logs[set].risk_over_control.push_back(costs.risk / costs.control);
      if (solution.status == SolveStatus::converged) ++variant.converged[set];
    }
  }
  for (const WeightSet set : weight_sets) {
    variant.iterations[set] = statistics_of(logs[set].iterations);
    variant.runtime[set] = statistics_of(logs[set].runtimes);
    variant.objective[set] = statistics_of(logs[set].objectives);
    variant.risk_over_control[set] = statistics_of(logs[set].risk_over_control).median;
  }
}

/// The control weight, from 1e-9 to 1e-3, at which the solutions have nearest to three times as much risk as control
/// cost, on average over the weight sets. They must share one control weight, or they could not be compared.
double weight_for_ratio_in_solution(const std::array<RiskField, 3>& fields, Starts starts) {
  double best = 0;
  double least_miss = std::numeric_limits<double>::infinity();
  for (int step = 0; step <= 96; ++step) {
    OcpVariant trial{"", "", Method::riccati, std::pow(10, -3 - step / 16.0)};
    solve_all(fields, starts.first(std::min<std::size_t>(starts.size(), 9)), trial);
    const double ratio = Eigen::Vector3d(trial.risk_over_control.data()).mean();
    if (std::abs(ratio - 3) >= least_miss) continue;
    least_miss = std::abs(ratio - 3);
    best = trial.control_weight;
  }
  return best;
}

double weight_for_ratio_in_guess(const RiskField& field) {
  const PaperOcp ocp = problem_from({0, 0}, 1, field);
  const PaperCosts costs = ocp.costs(ocp.straight_guess());
  return costs.risk / (3 * costs.control);
}

std::vector<OcpVariant> variants_for(const std::array<RiskField, 3>& fields, Starts starts) {
  const double usual = PaperProblem().control_weight;
  return {{"baseline", "Exact Hessians", Method::ipopt_exact, usual},
          {"lbfgs", "L-BFGS", Method::ipopt_lbfgs, usual},
          {"light_control", "Control weight 1e-7", Method::ipopt_exact, 1e-7},
          {"heavy_control", "Control weight 1e-5", Method::ipopt_exact, 1e-5},
          {"three_to_one_in_solution", "3:1 rule, in the solution", Method::ipopt_exact,
           weight_for_ratio_in_solution(fields, starts)},
          {"three_to_one_in_guess", "3:1 rule, in the first guess", Method::ipopt_exact,
           weight_for_ratio_in_guess(fields[balanced])},
          {"riccati", "Riccati solver instead of IPOPT", Method::riccati, usual}};
}

}  // namespace

Statistics statistics_of(std::vector<double> values) {
  std::ranges::sort(values);
  const std::size_t count = values.size();
  const Eigen::Map<const Eigen::ArrayXd> all(values.data(), std::ssize(values));
  const double variance = (all - all.mean()).square().sum() / std::max(1.0, static_cast<double>(count) - 1);
  return {values.at(0), all.mean(), std::sqrt(variance), (values[(count - 1) / 2] + values[count / 2]) / 2,
          values.back()};
}

std::vector<IntensityMap> two_cars(const Occupancy& car, const FitWeights& weights) {
  const Grid& grid = car.pmfs.at(0).grid;
  std::vector<Spline> densities(car.pmfs.size());
  Fitter({grid.x.cells, grid.y.cells}, {.knots = published_tc3.knots, .weights = weights}).fit(car.pmfs, densities);
  IntensityMap map;
  for (std::size_t k = 0; k < densities.size(); ++k) map.slices.push_back({car.times[k], {}, densities[k]});
  return {map.placed_at({{10, -10}, pi / 2}), map.placed_at({{20, 40}, -pi / 2})};
}

OcpStudy run_ocp_study(const Occupancy& car, int starts, std::uint64_t seed) {
  std::mt19937_64 stream = random_stream(seed, "starts", "ego");
  boost::random::normal_distribution<double> normal;
  std::vector<Eigen::Vector2d> points(starts);
  for (Eigen::Vector2d& point : points) point = {normal(stream), normal(stream)};

  std::array<RiskField, 3> fields;
  for (const WeightSet set : weight_sets) {
    fields[set] = disk_count_field(two_cars(car, published_tc3.weights[set]), PaperProblem().horizon, disk_radius);
  }
  OcpStudy study{starts, variants_for(fields, points), two_cars(car, published_tc3.weights[balanced]), {}};
  for (OcpVariant& variant : study.variants) solve_all(fields, points, variant);
  const PaperOcp example({}, fields[balanced]);
  study.example = IpoptSolver({.max_iterations = iteration_limit}).solve(example, example.straight_guess()).trajectory;
  return study;
}

}  // namespace riskway::paper
