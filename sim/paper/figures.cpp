#include "sim/paper/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/paper/contours.hpp"
#include "sim/paper/findings.hpp"
#include "sim/render/charts/svg_plot.hpp"

namespace riskway::paper {
namespace {

using Levels = std::array<double, 8>;
constexpr std::array<std::string_view, 8> level_colours{"#e6f2f3", "#c3e4e0", "#93cfcf", "#5fb4c4",
                                                        "#3893b8", "#2a6ea6", "#2b4a8b", "#22285f"};
constexpr Levels shares_of_peak{0.001, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.9};
constexpr Levels intensities{1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 2e-2};

void add_levels(SvgPlot& plot, const Grid& grid, const Eigen::MatrixXd& values, const Levels& levels) {
  for (std::size_t k = 0; k < levels.size(); ++k) {
    plot.add_area(contours(grid, values, levels[k]), fmt::format(R"(fill="{}")", level_colours[k]));
  }
}

std::string legend_entry(std::string_view colour, std::string_view text) {
  return fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", colour, text);
}

std::string level_legend(std::string_view title, const Levels& levels) {
  std::string entries;
  for (std::size_t k = 0; k < levels.size(); ++k)
    entries += legend_entry(level_colours[k], fmt::format("{:g}", levels[k]));
  return fmt::format("<p class=\"legend\"><span>{}</span>{}</p>\n", title, entries);
}

std::string row_of(int columns, std::string_view figures) {
  return fmt::format("<div class=\"figures of{}\">{}</div>\n", columns, figures);
}

std::string contour_figure(const Grid& grid, const Eigen::MatrixXd& shares, std::string_view caption) {
  const double aspect = (grid.y.upper - grid.y.lower) / (grid.x.upper - grid.x.lower);
  SvgPlot plot({grid.x.lower, grid.x.upper, "x (m)", 220},
               {grid.y.lower, grid.y.upper, "y (m)", static_cast<int>(220 * std::min(aspect, 1.25))});
  add_levels(plot, grid, shares, shares_of_peak);
  return plot.figure(caption);
}

struct PenaltyKind {
  std::string_view name;
  std::string_view colour;
};
constexpr std::array<PenaltyKind, 4> penalty_kinds{
    {{"no penalty", "#c8372d"}, {"TV only", "#2a6ea6"}, {"Tikhonov only", "#e08a1e"}, {"both", "#8fbf9a"}}};

std::size_t kind_of_penalty(const FitWeights& weights) {
  return (weights.tv > 0 ? 1 : 0) + (weights.tikhonov > 0 ? 2 : 0);
}

std::string pareto_figure(const CaseStudy& result) {
  const std::vector<FitTrial>& trials = result.sweep.trials;
  const double worst_mse =
      std::ranges::max(trials, {}, [](const FitTrial& trial) { return trial.metrics.mse; }).metrics.mse;
  const double worst_tv =
      std::ranges::max(trials, {}, [](const FitTrial& trial) { return trial.metrics.tv; }).metrics.tv;
  const Eigen::Array2d exponents = Eigen::Array2d(worst_mse, worst_tv).log10().floor();
  const auto point = [&](const FitMetrics& metrics) {
    return Eigen::Vector2d(metrics.mse / std::pow(10, exponents[0]), metrics.tv / std::pow(10, exponents[1]));
  };
  const Eigen::Vector2d low =
      point({.mse = result.chosen(min_mse).metrics.mse, .tv = result.chosen(min_tv).metrics.tv});
  const Eigen::Vector2d high = point({.mse = worst_mse, .tv = worst_tv});
  const Eigen::Vector2d span = high - low;
  SvgPlot plot(
      {low.x() - 0.06 * span.x(), high.x() + 0.22 * span.x(), fmt::format("M1, MSE (× 1e{})", exponents[0]), 310},
      {low.y() - 0.06 * span.y(), high.y() + 0.1 * span.y(), fmt::format("M4, TV (× 1e{})", exponents[1]), 250});
  Polyline front;
  for (const std::size_t k : result.sweep.front) front.push_back(point(trials[k].metrics));
  plot.add_line(front, R"(stroke="#98a2ad")");
  for (std::size_t kind = penalty_kinds.size(); kind-- > 0;) {
    for (const auto& [options, metrics] : trials) {
      if (kind_of_penalty(options.weights) != kind) continue;
      plot.add_dot(point(metrics), kind == 3 ? 1.7 : 2.6, fmt::format(R"(fill="{}")", penalty_kinds[kind].colour),
                   weights_text(options.weights));
    }
  }
  for (const WeightSet set : weight_sets) {
    plot.add_dot(point(result.chosen(set).metrics), 5.5, R"(fill="none" stroke="#1c2430")");
    plot.add_label(point(result.chosen(set).metrics), weight_set_names[set]);
  }
  return plot.figure(
      fmt::format("<b>{}</b>: {} of {} fits are on the front", result.test_case.name, front.size(), trials.size()));
}

std::string snapshot_figure(const OcpStudy& ocp, const Polyline& path, int node) {
  double lowest = -22;
  double highest = 52;
  for (const Eigen::Vector2d& point : path) {
    lowest = std::min(lowest, point.y() - 5);
    highest = std::max(highest, point.y() + 5);
  }
  const Grid grid{{-30, 65, 160}, {lowest, highest, 130}};
  const double time = node * PaperProblem().horizon.step();
  Eigen::MatrixXd values(grid.x.cells, grid.y.cells);
  for (Eigen::Index cell = 0; cell < values.size(); ++cell) {
    values(cell) = intensity(ocp.example_maps, time, grid.centre(cell)).value;
  }
  SvgPlot plot({grid.x.lower, grid.x.upper, "x (m)", 475},
               {lowest, highest, "y (m)", static_cast<int>(5 * (highest - lowest))});
  add_levels(plot, grid, values, intensities);
  plot.add_line(path, R"(stroke="#c8372d")");
  for (int k = 0; k < std::ssize(path); ++k) {
    plot.add_dot(path[k], 3, k <= node ? R"(fill="#c8372d")" : R"(fill="#fff" stroke="#c8372d")");
  }
  plot.add_dot(path[node], disk_radius * plot.pixels_per_unit(),
               R"(fill="#c8372d" fill-opacity=".2" stroke="#c8372d" stroke-width="1.5")");
  return plot.figure(fmt::format("<b>t = {:.2f} s</b>", time));
}

}  // namespace

std::string contour_figures(const CaseStudy& result) {
  const Pmf& pmf = result.test_case.pmf;
  const double peak = pmf.mass.maxCoeff();
  std::string figures = contour_figure(pmf.grid, pmf.mass / peak, "<b>Occupancy PMF</b>");
  Grid fine = pmf.grid;
  fine.x.cells = fine.y.cells = 130;
  for (const WeightSet set : weight_sets) {
    const FitOptions& options = result.chosen(set).options;
    const Eigen::MatrixXd masses = cell_masses(fit(pmf, options), fine) * (pmf.grid.cell_area() / fine.cell_area());
    figures += contour_figure(fine, masses / peak,
                              fmt::format("<b>{}</b>: {}", weight_set_names[set], weights_text(options.weights)));
  }
  return row_of(4, figures) + level_legend("Above this share of the PMF's peak:", shares_of_peak);
}

std::string pareto_figures(const Study& study) {
  std::string figures;
  for (const CaseStudy& result : study.cases) figures += pareto_figure(result);
  std::string entries;
  for (const PenaltyKind& kind : penalty_kinds) entries += legend_entry(kind.colour, kind.name);
  return row_of(3, figures) + fmt::format("<p class=\"legend\">{}</p>\n", entries);
}

std::string snapshot_figures(const OcpStudy& ocp) {
  Polyline path;
  for (const StageVector& stage : ocp.example) path.emplace_back(stage.head<2>());
  std::string figures;
  for (const int node : {0, 5, 9, 15}) figures += snapshot_figure(ocp, path, node);
  return row_of(2, figures) + level_legend("Intensity above (1/m²):", intensities);
}

}  // namespace riskway::paper
