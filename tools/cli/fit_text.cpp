#include "tools/cli/fit_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace riskway {
namespace {

std::string metrics_heading(std::string_view first) {
  return fmt::format("\n{:<10}{:<22}{:>11}{:>13}{:>14}{:>11}{:>11}", first, "weights", "M1 mse", "M2 gradient",
                     "M3 curvature", "M4 tv", "support");
}

std::string metrics_row(std::string_view label, const FitWeights& weights, const FitMetrics& metrics) {
  return fmt::format("{:<10}{:<22}{:>11.3e}{:>13.3e}{:>14.3e}{:>11.3e}{:>+9.1f} %", label,
                     fmt::format("{:.3g},{:.3g},{:.3g}", weights.mse, weights.tv, weights.tikhonov), metrics.mse,
                     metrics.max_gradient, metrics.max_curvature, metrics.tv, 100 * metrics.support_growth);
}

std::string front_text(const WeightSweep& sweep) {
  std::string text = fmt::format("\nThe Pareto front has {} of {} sets of weights:{}\n", sweep.front.size(),
                                 sweep.trials.size(), metrics_heading(""));
  for (const std::size_t k : sweep.front) {
    std::string_view label;
    if (k == sweep.min_tv()) label = "min-tv";
    if (k == sweep.min_mse()) label = "min-mse";
    if (k == sweep.balanced) label = "balanced";
    text += metrics_row(label, sweep.trials[k].options.weights, sweep.trials[k].metrics) + "\n";
  }
  return text;
}

}  // namespace

std::string fit_text(const std::string& file, const Grid& grid, const FittedSeries& series) {
  const FitOptions& options = series.request.options;
  std::string text = fmt::format(
      "{}: {} slice{} of {} x {} cells, x from {:.8g} to {:.8g} m, y from {:.8g} to {:.8g} m\n"
      "{} x {} knots of degree {} x {}, {} edges",
      file, series.slices.size(), series.slices.size() == 1 ? "" : "s", grid.x.cells, grid.y.cells, grid.x.lower,
      grid.x.upper, grid.y.lower, grid.y.upper, options.knots[0], options.knots[1], options.degree[0],
      options.degree[1], options.edges == Edges::zero ? "zero" : "free");
  if (series.knot_search) text += fmt::format(", chosen from {} fits", series.knot_search->trials.size());
  text += "\n";
  if (series.weight_sweep) text += front_text(*series.weight_sweep);
  text += metrics_heading("t") + "   volume\n";
  for (const FittedSlice& slice : series.slices) {
    text += metrics_row(fmt::format("{:.4g}", slice.time), slice.weights, slice.metrics) +
            fmt::format("{:>9.4g}\n", slice.map.volume());
  }
  return text;
}

}  // namespace riskway
