#include "sim/occupancy/occupancy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "planner/base/limits.hpp"
#include "sim/base/input.hpp"
#include "sim/base/number_table.hpp"
#include "sim/occupancy/grid_inference.hpp"
#include "sim/occupancy/npy.hpp"

namespace riskway {
namespace {

enum OccupancyColumn : std::uint8_t { t_column, x_column, y_column, p_column };

constexpr double max_occupancy_cells = 1e8;
// Empty cells take memory too, so a small file may not ask for many.
constexpr double always_allowed_cells = 4e6;
constexpr double max_cells_per_value = 1000;
constexpr double least_slice_gap = 1e-6;  // s

InputError file_error(const std::filesystem::path& file, std::string_view problem) {
  return InputError{fmt::format("{}: {}", file.string(), problem)};
}

/// Empty slices at `times`, with the padding round `grid`, for a file that gives `values` numbers.
Occupancy blank_occupancy(const std::filesystem::path& file, std::vector<double> times, Grid grid, int padding,
                          std::size_t values) {
  for (GridAxis* axis : {&grid.x, &grid.y}) {
    const double margin = padding * axis->cell_size();
    *axis = {axis->lower - margin, axis->upper + margin, axis->cells + 2 * padding};
    if (std::max(-axis->lower, axis->upper) > max_coordinate || axis->cell_size() < 1e-6) {
      throw file_error(
          file, fmt::format("the grid must lie within {:g} m of 0, and have cells of at least 1e-6 m", max_coordinate));
    }
  }
  const double limit =
      std::clamp(max_cells_per_value * static_cast<double>(values), always_allowed_cells, max_occupancy_cells);
  if (static_cast<double>(times.size()) * grid.x.cells * grid.y.cells > limit) {
    throw file_error(
        file,
        fmt::format("{} slices of {} x {} cells are more than the limit of {:g} cells for a file with {} values{}",
                    times.size(), grid.x.cells, grid.y.cells, limit, values,
                    limit < max_occupancy_cells ? "; look for a row that lies far from the others" : ""));
  }
  std::vector<Pmf> pmfs(times.size(), {grid, Eigen::MatrixXd::Zero(grid.x.cells, grid.y.cells)});
  return {std::move(times), std::move(pmfs), {}};
}

Occupancy from_table(const NumberTable& table, const OccupancyLayout& layout) {
  if (layout.origin || layout.time_step) {
    throw file_error(table.file, "a table gives its own positions and times; an origin or a time step is for arrays");
  }
  const std::vector<double>& row_times = table.columns[t_column];
  std::vector<double> times = row_times.empty() ? std::vector{0.0} : row_times;
  std::ranges::sort(times);
  times.erase(std::ranges::unique(times, [](double a, double b) { return b - a < least_slice_gap; }).begin(),
              times.end());
  const auto cell_size = [&](int axis) { return layout.cell ? std::optional((*layout.cell)[axis]) : std::nullopt; };
  const Grid listed{infer_axis(table, x_column, "x", cell_size(0)), infer_axis(table, y_column, "y", cell_size(1))};
  Occupancy occupancy = blank_occupancy(table.file, times, listed, layout.padding, table.lines.size());

  // Until the masses go in, each cell holds the line that gave it.
  const auto cell_of = [&](std::size_t row) -> double& {
    const auto slice = row_times.empty() ? 0 : std::ranges::upper_bound(times, row_times[row]) - times.begin() - 1;
    Pmf& pmf = occupancy.pmfs[slice];
    return pmf.mass(static_cast<int>((table.columns[x_column][row] - pmf.grid.x.lower) / pmf.grid.x.cell_size()),
                    static_cast<int>((table.columns[y_column][row] - pmf.grid.y.lower) / pmf.grid.y.cell_size()));
  };
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    if (const double mass = table.columns[p_column][row]; mass < 0) {
      throw table.error(row, fmt::format("mass must not be negative, but p is {}", mass));
    }
    double& cell = cell_of(row);
    if (cell != 0) {
      throw table.error(row, fmt::format("the cell at x = {}, y = {} is already on line {}{}",
                                         table.columns[x_column][row], table.columns[y_column][row], cell,
                                         row_times.empty() ? "; a time series needs a column named t" : ""));
    }
    cell = static_cast<double>(table.lines[row]);
  }
  for (std::size_t row = 0; row < table.lines.size(); ++row) cell_of(row) = table.columns[p_column][row];
  occupancy.warnings = table.warnings();
  return occupancy;
}

Occupancy from_array(const std::filesystem::path& file, const NpyArray& array, const OccupancyLayout& layout) {
  const std::size_t rank = array.shape.size();
  if ((rank != 2 && rank != 3) || array.values.empty()) {
    throw file_error(file, fmt::format("the array must be indexed [x, y] or [t, x, y], but its shape is ({})",
                                       fmt::join(array.shape, ", ")));
  }
  const Eigen::Vector2d cell = layout.cell.value_or(Eigen::Vector2d(1, 1));
  const Eigen::Vector2d lower = layout.origin.value_or(Eigen::Vector2d(0, 0)) - cell / 2;
  const auto axis = [&](int k) {
    const auto cells = static_cast<int>(array.shape[rank - 2 + k]);
    return GridAxis{lower[k], lower[k] + cells * cell[k], cells};
  };
  const Grid grid{axis(0), axis(1)};
  std::vector<double> times(rank == 3 ? array.shape[0] : 1);
  for (std::size_t k = 0; k < times.size(); ++k) times[k] = static_cast<double>(k) * layout.time_step.value_or(1);
  Occupancy occupancy = blank_occupancy(file, times, grid, layout.padding, array.values.size());

  for (std::size_t k = 0; k < array.values.size(); ++k) {
    const std::array<std::size_t, 3> index{k / grid.y.cells / grid.x.cells, k / grid.y.cells % grid.x.cells,
                                           k % grid.y.cells};
    const double mass = array.values[k];
    if (!std::isfinite(mass) || mass < 0) {
      throw file_error(file, fmt::format("mass must be finite and not negative, but element [{}] is {}",
                                         fmt::join(index.end() - rank, index.end(), ", "), mass));
    }
    occupancy.pmfs[index[0]].mass(index[1] + layout.padding, index[2] + layout.padding) = mass;
  }
  std::vector<std::string_view> assumed;
  if (!layout.cell) assumed.emplace_back("cells of 1 m");
  if (!layout.origin) assumed.emplace_back("the first cell's centre at 0, 0");
  if (!layout.time_step && times.size() > 1) assumed.emplace_back("1 s between slices");
  if (!assumed.empty()) {
    if (!layout.may_assume) throw file_error(file, "an array has no coordinates; give its cell, origin and time_step");
    occupancy.warnings.push_back(
        fmt::format("{}: an array has no coordinates; taking {}", file.string(), fmt::join(assumed, ", and ")));
  }
  return occupancy;
}

/// An array of 3 or 4 columns that comes without any layout is a table that went through numpy.loadtxt.
std::optional<NumberTable> rows_in(const std::filesystem::path& file, const NpyArray& array,
                                   const OccupancyLayout& layout) {
  if (array.shape.size() != 2 || layout.cell || layout.origin) return std::nullopt;
  const std::size_t width = array.shape[1];
  if ((width != 3 && width != 4) || array.shape[0] <= width) return std::nullopt;
  NumberTable table{file, std::vector<std::vector<double>>(4), {}, {}};
  for (std::size_t k = 0; k < array.values.size(); ++k) {
    if (k % width == 0) table.lines.push_back(k / width + 1);
    if (!std::isfinite(array.values[k])) throw table.error(k / width, "the row has a number that is not finite");
    table.columns[4 - width + k % width].push_back(array.values[k]);
  }
  return table;
}

Occupancy from_npy(const std::filesystem::path& file, const OccupancyLayout& layout) {
  const NpyArray array = read_npy(file);
  const std::optional<NumberTable> table = rows_in(file, array, layout);
  if (!table) return from_array(file, array, layout);
  const std::string reading = fmt::format("the array is read as rows of {}x,y,p; give a cell size to read it as a grid",
                                          array.shape[1] == 4 ? "t," : "");
  try {
    Occupancy occupancy = from_table(*table, layout);
    occupancy.warnings.push_back(fmt::format("{}: {}", file.string(), reading));
    return occupancy;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} ({})", error.what(), reading));
  }
}

void normalise(const std::filesystem::path& file, Occupancy& occupancy) {
  constexpr double rounding = 1e-4;
  const auto slice_name = [&](std::size_t k) {
    return occupancy.pmfs.size() == 1 ? "the PMF" : fmt::format("the slice at t = {:g}", occupancy.times[k]);
  };
  std::vector<std::string> off;
  for (std::size_t k = 0; k < occupancy.pmfs.size(); ++k) {
    const double sum = occupancy.pmfs[k].mass.sum();
    if (sum == 0) throw file_error(file, slice_name(k) + " is empty: every cell has mass 0");
    if (!std::isnormal(sum)) throw file_error(file, "the mass of " + slice_name(k) + " is too large or small to sum");
    if (std::abs(sum - 1) > rounding) off.push_back(fmt::format("the mass of {} sums to {:g}", slice_name(k), sum));
    occupancy.pmfs[k].mass /= sum;
  }
  if (off.empty()) return;
  occupancy.warnings.push_back(fmt::format("{}: {}, not 1, and is normalised{}", file.string(), off.front(),
                                           off.size() > 1 ? fmt::format("; so are {} more", off.size() - 1) : ""));
}

}  // namespace

Occupancy read_occupancy(const std::filesystem::path& file, const OccupancyLayout& layout) {
  const auto positive = [](double value) { return std::isfinite(value) && value > 0; };
  if (layout.cell && !(positive(layout.cell->x()) && positive(layout.cell->y()))) {
    throw file_error(file, "the cell size must be positive");
  }
  if (layout.origin && !layout.origin->allFinite()) throw file_error(file, "the origin must be finite");
  if (!positive(layout.time_step.value_or(1))) throw file_error(file, "the time step must be positive");
  if (layout.padding < 0 || layout.padding > 10'000) throw file_error(file, "the padding must be 0 to 10000 cells");

  const std::array<WantedColumn, 4> columns{
      {{{"t", "time"}, "s", true}, {{"x"}, "m"}, {{"y"}, "m"}, {{"p", "probability", "prob", "mass"}, ""}}};
  const std::string extension = lower_case(file.extension().string());
  Occupancy occupancy = extension == ".npy" || extension == ".npz"
                            ? from_npy(file, layout)
                            : from_table(read_number_table(file, columns), layout);
  normalise(file, occupancy);
  return occupancy;
}

}  // namespace riskway
