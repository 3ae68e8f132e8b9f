#include "sim/paper/auto_weights_study.hpp"

#include <boost/random/discrete_distribution.hpp>
#include <cmath>
#include <map>
#include <string>

#include "planner/base/random.hpp"
#include "riskmap/auto_weights.hpp"
#include "riskmap/fit_metrics.hpp"

namespace riskway::paper {
namespace {

double error_from_truth(const Pmf& truth, std::span<const Pmf> pmfs, FitOptions options, const FitWeights& weights) {
  options.weights = weights;
  options.tolerance = 1e-3;
  std::vector<Spline> maps(pmfs.size());
  Fitter({truth.grid.x.cells, truth.grid.y.cells}, options).fit(pmfs, maps);
  double sum = 0;
  for (const Spline& map : maps) sum += (cell_masses(map, truth.grid) - truth.mass).array().square().mean();
  return sum / static_cast<double>(maps.size());
}

/// The TV and Tikhonov weights over the MSE weight, in eighths of a decade. The lowest stands for 0.
using Exponents = std::array<int, 2>;
constexpr int lowest_exponent = -24;

FitWeights weights_at(const Exponents& exponents) {
  const auto ratio = [](int exponent) { return exponent <= lowest_exponent ? 0 : std::pow(10, exponent / 8.0); };
  const double mse = 10 / (1 + ratio(exponents[0]) + ratio(exponents[1]));
  return {mse, mse * ratio(exponents[0]), mse * ratio(exponents[1])};
}

/// A grid of whole decades, then ever shorter steps round the best. It is finer than the automatic choice's own search.
template <class Error>
Exponents best_exponents(const Error& error) {
  std::map<Exponents, double> known;
  Exponents best{lowest_exponent, lowest_exponent};
  const auto consider = [&](int tv, int tikhonov) {
    const Exponents trial{std::max(tv, lowest_exponent), std::max(tikhonov, lowest_exponent)};
    if (known.contains(trial) || std::max(tv, tikhonov) > 32) return;
    known[trial] = error(weights_at(trial));
    if (known[trial] < known[best]) best = trial;
  };
  for (const int tv : {lowest_exponent, -8, 0, 8}) {
    for (const int tikhonov : {lowest_exponent, -8, 0, 8}) consider(tv, tikhonov);
  }
  for (int step = 4; step > 0;) {
    const Exponents from = best;
    for (const int move : {-step, step}) {
      consider(from[0] + move, from[1]);
      consider(from[0], from[1] + move);
    }
    if (best == from) step /= 2;
  }
  return best;
}

}  // namespace

AutoWeightsTrial try_auto_weights(const Pmf& truth, const FitOptions& options, int samples, int repeats,
                                  std::uint64_t seed) {
  std::mt19937_64 stream = random_stream(seed, "sampled PMFs", std::to_string(samples));
  const boost::random::discrete_distribution<int> cell(truth.mass.data(), truth.mass.data() + truth.mass.size());
  std::vector<Pmf> pmfs(repeats, {truth.grid, Eigen::MatrixXd::Zero(truth.mass.rows(), truth.mass.cols())});
  for (Pmf& pmf : pmfs) {
    for (int k = 0; k < samples; ++k) pmf.mass(cell(stream)) += 1.0 / samples;
  }
  const auto error = [&](const FitWeights& weights) { return error_from_truth(truth, pmfs, options, weights); };
  const FitWeights best = weights_at(best_exponents(error));
  AutoWeightsTrial trial{samples, repeats, 0, error(best), best, error({10, 0, 0}), error({2.5, 7.5, 0})};
  const std::vector<FitWeights> chosen = auto_weights(pmfs, options);
  for (int k = 0; k < repeats; ++k)
    trial.automatic += error_from_truth(truth, {&pmfs[k], 1}, options, chosen[k]) / repeats;
  return trial;
}

}  // namespace riskway::paper
