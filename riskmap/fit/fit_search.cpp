#include "riskmap/fit_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>
#include <utility>

namespace riskway {
namespace {

/// Fits a series again and again, and keeps what came of it.
class TrialLog {
 public:
  explicit TrialLog(std::span<const Pmf> pmfs) : pmfs_(pmfs), maps_(pmfs.size()), metrics_(pmfs.size()) {
    if (pmfs.empty()) throw std::invalid_argument("a search needs a PMF");
    for (const Pmf& pmf : pmfs) validate(pmf);
  }

  /// Returns whether the options could be fitted.
  bool add(const FitOptions& options) {
    try {
      const Grid& grid = pmfs_[0].grid;
      if (!Fitter({grid.x.cells, grid.y.cells}, options).fit(pmfs_, maps_).converged) return false;
    } catch (const std::invalid_argument& error) {
      refusal_ = error.what();
      return false;
    }
    std::ranges::transform(pmfs_, maps_, metrics_.begin(), fit_metrics);
    trials_.push_back({options, combined(metrics_)});
    return true;
  }

  std::vector<FitTrial> take() {
    if (trials_.empty()) throw std::invalid_argument(refusal_);
    return std::move(trials_);
  }

 private:
  std::span<const Pmf> pmfs_;
  std::vector<Spline> maps_;
  std::vector<FitMetrics> metrics_;
  std::vector<FitTrial> trials_;
  std::string refusal_ = "no fit of the search converged";
};

std::vector<std::size_t> all_indices(std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

std::size_t leanest_good_trial(const std::vector<FitTrial>& trials, std::span<const Pmf> pmfs) {
  double mean_square = 0;
  for (const Pmf& pmf : pmfs) {
    mean_square += (pmf.mass / pmf.mass.sum()).array().square().mean() / static_cast<double>(pmfs.size());
  }
  std::vector<std::size_t> good = all_indices(trials.size());
  const auto keep_near_least = [&](double slack, const auto& score) {
    const auto score_of = [&](std::size_t k) { return score(trials[k]); };
    const double least = score_of(std::ranges::min(good, {}, score_of));
    std::erase_if(good, [&](std::size_t k) { return score_of(k) > least + slack; });
  };
  keep_near_least(0.01, [&](const FitTrial& trial) { return std::sqrt(trial.metrics.mse / mean_square); });
  keep_near_least(0.02, [](const FitTrial& trial) { return std::abs(trial.metrics.support_growth); });
  return std::ranges::min(good, {}, [&](std::size_t k) {
    const FitOptions& options = trials[k].options;
    return (options.knots[0] + options.degree[0] - 1) * (options.knots[1] + options.degree[1] - 1);
  });
}

}  // namespace

KnotSearch search_knots(std::span<const Pmf> pmfs, std::span<const int> knots_x, std::span<const int> knots_y,
                        Edges edges) {
  TrialLog log(pmfs);
  KnotSearch search;
  for (const int along_x : knots_x) {
    for (const int along_y : knots_y) {
      for (const std::array degrees : {std::array{3, 3}, {3, 2}, {2, 3}, {2, 2}}) {
        if (!log.add({.knots = {along_x, along_y}, .degree = degrees, .weights = {10, 0, 0}, .edges = edges})) {
          ++search.undetermined;
        }
      }
    }
  }
  search.trials = log.take();
  search.chosen = leanest_good_trial(search.trials, pmfs);
  return search;
}

WeightSweep sweep_weights(std::span<const Pmf> pmfs, const FitOptions& options) {
  constexpr int halves = 20;
  TrialLog log(pmfs);
  FitOptions trial = options;
  for (int tikhonov = 0; tikhonov < halves; ++tikhonov) {
    for (int tv = 0; tv + tikhonov < halves; ++tv) {
      trial.weights = {(halves - tv - tikhonov) / 2.0, tv / 2.0, tikhonov / 2.0};
      log.add(trial);
    }
  }
  return with_pareto_front(log.take());
}

WeightSweep with_pareto_front(std::vector<FitTrial> trials) {
  WeightSweep sweep{std::move(trials), {}, 0};
  const auto metrics = [&](std::size_t k) -> const FitMetrics& { return sweep.trials.at(k).metrics; };
  std::vector<std::size_t> order = all_indices(sweep.trials.size());
  std::ranges::sort(order, {}, [&](std::size_t k) { return std::tuple(metrics(k).mse, metrics(k).tv, k); });
  for (const std::size_t k : order) {
    if (sweep.front.empty() || metrics(k).tv < metrics(sweep.front.back()).tv) sweep.front.push_back(k);
  }
  const FitMetrics& closest = metrics(sweep.front.at(0));
  const FitMetrics& smoothest = metrics(sweep.min_tv());
  sweep.balanced = std::ranges::min(sweep.front, {}, [&](std::size_t k) {
    return std::hypot((metrics(k).mse - closest.mse) / (smoothest.mse - closest.mse),
                      (metrics(k).tv - smoothest.tv) / (closest.tv - smoothest.tv));
  });
  return sweep;
}

}  // namespace riskway
