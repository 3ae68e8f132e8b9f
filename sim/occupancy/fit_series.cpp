#include "sim/occupancy/fit_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "riskmap/auto_weights.hpp"

namespace riskway {
namespace {

/// The paper's ranges, as far as the cells can carry them.
std::vector<int> knot_candidates(const GridAxis& axis) {
  std::vector<int> knots{3, 5, 8, 10, 15, 20, 25, 30, 40, 60};
  std::erase_if(knots, [&](int count) { return count > std::max(5, axis.cells * 3 / 4); });
  return knots;
}

std::size_t chosen_trial(const WeightSweep& sweep, WeightChoice choice) {
  if (choice == WeightChoice::balanced) return sweep.balanced;
  return choice == WeightChoice::min_mse ? sweep.min_mse() : sweep.min_tv();
}

std::vector<Spline> fit_slices(std::span<const Pmf> pmfs, const FitOptions& options,
                               std::optional<FitConstraint> constraint) {
  std::vector<Spline> maps(pmfs.size());
  if (constraint) {
    std::ranges::transform(pmfs, maps.begin(),
                           [&](const Pmf& pmf) { return constrained_fit(pmf, options, *constraint); });
  } else if (!Fitter({pmfs[0].grid.x.cells, pmfs[0].grid.y.cells}, options).fit(pmfs, maps).converged) {
    throw std::invalid_argument(
        "the cells hardly determine so many coefficients: use fewer knots or a larger TV weight");
  }
  return maps;
}

/// The mass in the outermost knot spans, over which a map with zero edges has next to none.
double mass_at_border(const Pmf& pmf, const std::array<int, 2>& knots) {
  const int x = pmf.grid.x.cells / (knots[0] - 1);
  const int y = pmf.grid.y.cells / (knots[1] - 1);
  return 1 - pmf.mass.block(x, y, pmf.mass.rows() - 2 * x, pmf.mass.cols() - 2 * y).sum() / pmf.mass.sum();
}

std::vector<std::string> border_warnings(const Occupancy& occupancy, const FitOptions& options) {
  if (options.edges == Edges::free) return {};
  double most = 0;
  for (const Pmf& pmf : occupancy.pmfs) most = std::max(most, mass_at_border(pmf, options.knots));
  if (most < 0.02) return {};
  return {
      fmt::format("{:.0f} % of a PMF's mass lies at the grid's border, where zero edges hold the map down; "
                  "pad the grid with empty cells",
                  100 * most)};
}

}  // namespace

FitMetrics FittedSeries::metrics() const {
  std::vector<FitMetrics> all(slices.size());
  std::ranges::transform(slices, all.begin(), &FittedSlice::metrics);
  return combined(all);
}

IntensityMap FittedSeries::intensity_map() const {
  IntensityMap map;
  for (const FittedSlice& slice : slices) map.slices.push_back(centred_slice(slice.time, slice.map));
  return map;
}

std::array<int, 2> default_knots(const Grid& grid) {
  // With many more knots than cells, the corner coefficient that the paper's TV leaves out would be undetermined.
  const auto knots = [](int cells) { return std::clamp(cells / 3, std::min(5, cells + 1), 40); };
  return {knots(grid.x.cells), knots(grid.y.cells)};
}

FittedSeries fit_series(const Occupancy& occupancy, const FitRequest& request) {
  const std::span<const Pmf> pmfs = occupancy.pmfs;
  if (pmfs.empty() || pmfs.size() != occupancy.times.size()) {
    throw std::invalid_argument("a series needs at least one PMF, and a time for each");
  }
  FittedSeries series{request, {}, {}, {}, {}};
  FitOptions& options = series.request.options;
  if (request.search_knots) {
    const KnotSearch& search = series.knot_search.emplace(
        search_knots(pmfs, knot_candidates(pmfs[0].grid.x), knot_candidates(pmfs[0].grid.y), options.edges));
    options.knots = search.trials[search.chosen].options.knots;
    options.degree = search.trials[search.chosen].options.degree;
  }
  if (request.weights != WeightChoice::given && request.weights != WeightChoice::automatic) {
    const WeightSweep& sweep = series.weight_sweep.emplace(sweep_weights(pmfs, options));
    options.weights = sweep.trials[chosen_trial(sweep, request.weights)].options.weights;
  }
  std::vector<FitWeights> weights(pmfs.size(), options.weights);
  std::vector<Spline> maps;
  if (request.weights == WeightChoice::automatic) {
    weights = auto_weights(pmfs, options);
    for (std::size_t k = 0; k < pmfs.size(); ++k) {
      FitOptions own = options;
      own.weights = weights[k];
      maps.push_back(fit_slices(pmfs.subspan(k, 1), own, request.constraint).front());
    }
  } else {
    maps = fit_slices(pmfs, options, request.constraint);
  }
  for (std::size_t k = 0; k < pmfs.size(); ++k) {
    series.slices.push_back({occupancy.times[k], weights[k], maps[k], fit_metrics(pmfs[k], maps[k])});
  }
  series.warnings = border_warnings(occupancy, options);
  return series;
}

}  // namespace riskway
