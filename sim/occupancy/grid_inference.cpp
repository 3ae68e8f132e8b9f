#include "sim/occupancy/grid_inference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace riskway {
namespace {

/// How far a centre may be from its place, in cells. Thirds that are printed with two decimals pass.
constexpr double centre_tolerance = 0.04;
constexpr double max_axis_cells = 100'000;

/// Numbers that differ only by floating-point noise count as one.
std::vector<double> distinct_centres(std::vector<double> values) {
  std::ranges::sort(values);
  const double noise = std::min(1e-7 * (values.back() - values.front()), 1e-6) + 1e-14 * std::abs(values.back());
  values.erase(std::ranges::unique(values, [&](double a, double b) { return b - a <= noise; }).begin(), values.end());
  return values;
}

/// The smallest step would not do: one mistyped centre would then pass for a much finer grid.
double commonest_step(const std::vector<double>& centres) {
  std::vector<double> steps;
  for (std::size_t k = 1; k < centres.size(); ++k) steps.push_back(centres[k] - centres[k - 1]);
  std::ranges::sort(steps);
  std::ptrdiff_t most = 0;
  double commonest = 0;
  for (auto first = steps.begin(); first != steps.end(); ++first) {
    const std::ptrdiff_t alike = std::upper_bound(first, steps.end(), *first * (1 + centre_tolerance)) - first;
    if (alike <= most) continue;
    most = alike;
    commonest = first[alike / 2];
  }
  return commonest;
}

}  // namespace

GridAxis infer_axis(const NumberTable& table, std::size_t column, std::string_view name,
                    std::optional<double> cell_size) {
  const std::vector<double>& values = table.columns.at(column);
  const std::vector<double> centres = distinct_centres(values);
  const auto refuse = [&](double centre, const std::string& problem) {
    return table.error(std::ranges::find(values, centre) - values.begin(), problem);
  };
  if (centres.size() == 1 && !cell_size) {
    throw refuse(centres[0], fmt::format("every row has {} = {}, so the cell size is unknown; give it, or list an "
                                         "empty cell beside these",
                                         name, centres[0]));
  }
  double step = cell_size ? *cell_size : commonest_step(centres);
  const auto irregular = [&](double centre) {
    return refuse(centre, fmt::format("the grid is irregular: {} = {} is not a whole number of cells of {:.6g} from "
                                      "{}; all cells must have one size, which you can give if it is another",
                                      name, centre, step, centres[0]));
  };
  // Counting from neighbour to neighbour keeps the rounding of the step from adding up.
  std::vector<double> indices{0};
  for (std::size_t k = 1; k < centres.size(); ++k) {
    const double cells = (centres[k] - centres[k - 1]) / step;
    const double whole = std::round(cells);
    if (indices.back() + whole >= max_axis_cells) {
      throw refuse(centres[k], fmt::format("{} = {} is over {} cells of {:.6g} from {}", name, centres[k],
                                           max_axis_cells, step, centres[0]));
    }
    if (whole == 0 || std::abs(cells - whole) > centre_tolerance * (1 + whole)) throw irregular(centres[k]);
    indices.push_back(indices.back() + whole);
  }
  if (!cell_size) step = (centres.back() - centres.front()) / indices.back();
  for (std::size_t k = 0; k < centres.size(); ++k) {
    if (std::abs((centres[k] - centres[0]) / step - indices[k]) > centre_tolerance) throw irregular(centres[k]);
  }
  const double lower = centres[0] - step / 2;
  return {lower, lower + (indices.back() + 1) * step, static_cast<int>(indices.back()) + 1};
}

}  // namespace riskway
