#include "riskmap/auto_weights.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <random>
#include <stdexcept>

#include "riskmap/fit_metrics.hpp"

namespace riskway {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// The variance of a cell's mass over that mass, from fourth differences along both axes. They cancel whatever is
/// smooth along either axis, and leave the noise.
double ripple_variance(const Eigen::ArrayXXd& mass) {
  const Eigen::Array<double, 5, 1> difference(1, -4, 6, -4, 1);
  const Eigen::Array<double, 5, 5> kernel = difference.matrix() * difference.matrix().transpose();
  double ripple = 0;
  double expected = 0;
  for (int j = 0; j + 5 <= mass.cols(); ++j) {
    for (int i = 0; i + 5 <= mass.rows(); ++i) {
      ripple += square((kernel * mass.block<5, 5>(i, j)).sum());
      expected += (kernel.square() * mass.block<5, 5>(i, j)).sum();
    }
  }
  return expected > 0 ? ripple / expected : 0;
}

/// The mass of one sample, if every mass is a whole number of the smallest.
std::optional<double> mass_of_one_count(const Eigen::ArrayXXd& mass) {
  const double smallest = (mass > 0).select(mass, unbounded).minCoeff();
  const Eigen::ArrayXXd counts = mass / smallest;
  if (smallest < 1e-9 || (counts - counts.round()).abs().maxCoeff() > 0.02) return std::nullopt;
  return smallest;
}

/// Places on the ladders of the TV and the Tikhonov weight. Rung 0 is no penalty.
using Rungs = std::array<int, 2>;
constexpr int top_rung = 18;

/// The candidate weights, and their fitters, which are made once for all PMFs.
class WeightLadder {
 public:
  WeightLadder(const Grid& grid, const FitOptions& options) : cells_{grid.x.cells, grid.y.cells}, options_(options) {
    options_.tolerance = 1e-3;  // far below the probes
  }

  /// Three rungs a decade. The data term grows with the cells in a knot span, and so must a penalty that is to matter.
  [[nodiscard]] FitWeights weights(const Rungs& rungs) const {
    const double cells_per_span = 1.0 * cells_[0] / options_.knots[0] * cells_[1] / options_.knots[1];
    const auto ratio = [&](int rung) {
      return rung == 0 ? 0 : cells_per_span * std::pow(10, 1.5 + (rung - top_rung) / 3.0);
    };
    const double mse = 10 / (1 + ratio(rungs[0]) + ratio(rungs[1]));
    return {mse, mse * ratio(rungs[0]), mse * ratio(rungs[1])};
  }

  /// None if the cells cannot determine the fit with these weights.
  const std::optional<Fitter>& fitter(const Rungs& rungs) {
    const auto [entry, is_new] = fitters_.try_emplace(rungs);
    if (!is_new) return entry->second;
    options_.weights = weights(rungs);
    try {
      entry->second.emplace(cells_, options_);
    } catch (const std::invalid_argument&) {
      if (rungs == Rungs{top_rung, 0}) throw;  // then the weights are not to blame
    }
    return entry->second;
  }

 private:
  std::array<int, 2> cells_;
  FitOptions options_;
  std::map<Rungs, std::optional<Fitter>> fitters_;
};

/// Stein's estimate of one PMF's squared error, up to a constant. All weights meet the same probes.
class ErrorEstimate {
 public:
  ErrorEstimate(const Pmf& pmf, WeightLadder& ladder)
      : ladder_(ladder), pmfs_(1 + probes, {pmf.grid, pmf.mass / pmf.mass.sum()}), maps_(pmfs_.size()) {
    const Eigen::ArrayXXd mass = pmfs_[0].mass;
    const Eigen::ArrayXXd size = (probe_size * (mass / effective_samples(pmf)).sqrt()).min(mass);
    std::mt19937_64 signs;  // the default seed, so that the choice repeats
    for (Pmf& probe : std::span(pmfs_).subspan(1)) {
      for (int k = 0; k < size.size(); ++k) probe.mass(k) += signs() % 2 == 0 ? size(k) : -size(k);
    }
  }

  double operator()(const Rungs& rungs) {
    const auto [entry, is_new] = known_.try_emplace(rungs, unbounded);
    if (!is_new) return entry->second;
    const std::optional<Fitter>& fitter = ladder_.fitter(rungs);
    if (!fitter || !fitter->fit(pmfs_, maps_).converged) return unbounded;
    const auto& [grid, mass] = pmfs_[0];
    const Eigen::MatrixXd fitted = cell_masses(maps_[0], grid);
    double followed = 0;
    for (int k = 1; k <= probes; ++k) {
      followed += (pmfs_[k].mass - mass).cwiseProduct(cell_masses(maps_[k], grid) - fitted).sum();
    }
    return entry->second = (fitted - mass).squaredNorm() + 2 * caution * followed / (probes * square(probe_size));
  }

 private:
  static constexpr int probes = 15;          // with the PMF itself, they fill whole vectors
  static constexpr double probe_size = 0.5;  // standard deviations of the noise
  // The unbiased estimate now and then smooths far too little, which costs more than a little too much does.
  static constexpr double caution = 1.2;

  WeightLadder& ladder_;
  std::vector<Pmf> pmfs_;
  std::vector<Spline> maps_;
  std::map<Rungs, double> known_;
};

/// Scans each penalty alone, then walks downhill from the better.
Rungs least_error(ErrorEstimate& estimate) {
  Rungs best{top_rung, 0};
  const auto consider = [&](const Rungs& rungs) {
    const bool on_ladder = std::ranges::all_of(rungs, [](int rung) { return rung >= 0 && rung <= top_rung; });
    if (on_ladder && estimate(rungs) < estimate(best)) best = rungs;
  };
  for (int rung = 0; rung < top_rung; rung += 3) {
    consider({rung, 0});
    consider({0, rung});
  }
  for (Rungs from{-1, -1}; from != best;) {
    from = best;
    // Low rungs hardly differ, so long strides are needed to bring in the other penalty.
    for (const int stride : {-1, 1, -4, 4, 8}) {
      consider({from[0] + stride, from[1]});
      consider({from[0], from[1] + stride});
    }
  }
  return best;
}

}  // namespace

double effective_samples(const Pmf& pmf) {
  validate(pmf);
  const Eigen::ArrayXXd mass = pmf.mass / pmf.mass.sum();
  const double ripple = ripple_variance(mass);
  const std::optional<double> count = mass_of_one_count(mass);
  // A plateau also has equal masses, but lacks the ripple of counts.
  return 1 / (count && ripple > *count / 4 ? *count : ripple);
}

std::vector<FitWeights> auto_weights(std::span<const Pmf> pmfs, const FitOptions& options) {
  if (pmfs.empty()) return {};
  WeightLadder ladder(pmfs[0].grid, options);
  std::vector<FitWeights> weights;
  for (const Pmf& pmf : pmfs) {
    ErrorEstimate estimate(pmf, ladder);
    weights.push_back(ladder.weights(least_error(estimate)));
  }
  return weights;
}

}  // namespace riskway
