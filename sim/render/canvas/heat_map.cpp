#include "sim/render/canvas/heat_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace riskway::render {
namespace {

/// A density at the centres of a grid's cells, which is far quicker to read than a spline.
struct DensityTable {
  Grid grid;
  Eigen::MatrixXd values;
  bool is_smooth = true;

  /// The place is in cells from the grid's lower corner.
  [[nodiscard]] double at(double x, double y) const {
    if (x < 0 || y < 0 || x >= grid.x.cells || y >= grid.y.cells) return 0;
    if (!is_smooth) return values(static_cast<int>(x), static_cast<int>(y));
    const int i = std::clamp(static_cast<int>(x - 0.5), 0, grid.x.cells - 2);
    const int j = std::clamp(static_cast<int>(y - 0.5), 0, grid.y.cells - 2);
    const double u = std::clamp(x - 0.5 - i, 0.0, 1.0);
    const double v = std::clamp(y - 0.5 - j, 0.0, 1.0);
    return (1 - v) * ((1 - u) * values(i, j) + u * values(i + 1, j)) +
           v * ((1 - u) * values(i, j + 1) + u * values(i + 1, j + 1));
  }
};

/// Each basis function (a column) at each cell's centre (a row).
Eigen::MatrixXd basis_at_centres(const SplineBasis& basis, const GridAxis& axis) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(axis.cells, basis.size());
  for (int cell = 0; cell < axis.cells; ++cell) {
    const SplineBasis::Local local = basis.at(axis.centre(cell));
    for (int k = 0; k <= basis.degree(); ++k) matrix(cell, local.first + k) = local.value[k];
  }
  return matrix;
}

DensityTable table_of(const Spline& density, double raster_cell) {
  const auto axis_of = [&](const SplineBasis& basis) {
    const double wanted = (basis.upper() - basis.lower()) / raster_cell;
    const double fewest = basis.knots();
    return GridAxis{basis.lower(), basis.upper(), static_cast<int>(std::clamp(wanted, fewest, 5 * fewest))};
  };
  const Grid grid{axis_of(density.x), axis_of(density.y)};
  return {grid,
          basis_at_centres(density.x, grid.x) * density.coefficients * basis_at_centres(density.y, grid.y).transpose()};
}

Eigen::AlignedBox2d window_bounds(const Spline& density, const Pose& pose) {
  const Eigen::AlignedBox2d local(Point(density.x.lower(), density.y.lower()),
                                  Point(density.x.upper(), density.y.upper()));
  const Point centre = pose.to_world(local.center());
  const Point half = pose.rotation().cwiseAbs() * local.sizes() / 2;
  return {centre - half, centre + half};
}

/// Puts each of the table's cells into the raster's. Sampling would miss a density that is sharper than those.
void scatter(const DensityTable& table, const Pose& pose, double weight, FieldRaster& raster) {
  const Eigen::Matrix2d rotation = pose.rotation() / raster.cell;
  const Point origin = (pose.position - raster.lower) / raster.cell;
  // A long cell goes in pieces, or it would leave stripes.
  const auto cut = [&](const GridAxis& axis) {
    return GridAxis{axis.lower, axis.upper,
                    axis.cells * std::clamp(static_cast<int>(4 * axis.cell_size() / raster.cell), 1, 32)};
  };
  const Grid pieces{cut(table.grid.x), cut(table.grid.y)};
  const double factor = weight * pieces.cell_area() / square(raster.cell);
  for (int j = 0; j < pieces.y.cells; ++j) {
    for (int i = 0; i < pieces.x.cells; ++i) {
      const Point place = origin + rotation * Point(pieces.x.centre(i), pieces.y.centre(j));
      if (place.minCoeff() < 0 || place.x() >= raster.values.rows() || place.y() >= raster.values.cols()) continue;
      raster.values(static_cast<int>(place.x()), static_cast<int>(place.y())) += static_cast<float>(
          factor * table.values(i * table.grid.x.cells / pieces.x.cells, j * table.grid.y.cells / pieces.y.cells));
    }
  }
}

/// Samples the table at the centres of the raster's cells within `bounds`.
void gather(const DensityTable& table, const Pose& pose, double weight, const Eigen::AlignedBox2d& bounds,
            FieldRaster& raster) {
  const Eigen::Array2i first = ((bounds.min() - raster.lower) / raster.cell).cast<int>().array().max(0);
  const Eigen::Array2i last = ((bounds.max() - raster.lower) / raster.cell)
                                  .cast<int>()
                                  .array()
                                  .min(Eigen::Array2i(raster.values.rows() - 1, raster.values.cols() - 1));
  const Point per_metre(1 / table.grid.x.cell_size(), 1 / table.grid.y.cell_size());
  const Eigen::Matrix2d steps = per_metre.asDiagonal() * pose.rotation().transpose() * raster.cell;
  const Point origin = per_metre.cwiseProduct(pose.to_local(raster.lower + Point::Constant(raster.cell / 2)) -
                                              Point(table.grid.x.lower, table.grid.y.lower));
  for (int j = first.y(); j <= last.y(); ++j) {
    Point place = origin + steps * Point(first.x(), j);
    for (int i = first.x(); i <= last.x(); ++i, place += steps.col(0)) {
      raster.values(i, j) += static_cast<float>(weight * table.at(place.x(), place.y()));
    }
  }
}

/// Adds one slice, spread evenly over the poses that the map has between two times.
void add_slice(const Manoeuvre& manoeuvre, std::size_t node, double from, double to, double weight, bool as_pmf,
               FieldRaster& raster) {
  const IntensityMap& map = manoeuvre.map;
  const Spline& density = map.slices[node].density;
  const Point size(density.x.upper() - density.x.lower(), density.y.upper() - density.y.lower());
  const double travel = (map.pose_at(to).position - map.pose_at(from).position).norm();
  const int copies = static_cast<int>(std::min(40.0, 1 + travel / std::max(raster.cell / 2, size.x() / 10)));
  std::optional<DensityTable> table;
  for (int copy = 0; copy < copies; ++copy) {
    const Pose pose = map.pose_at(std::lerp(from, to, (copy + 0.5) / copies));
    const Eigen::AlignedBox2d bounds = window_bounds(density, pose).intersection(raster.area());
    if (bounds.isEmpty()) continue;
    if (!table && as_pmf && node < manoeuvre.pmfs.size()) {
      const auto& [grid, mass] = manoeuvre.pmfs[node];
      table = {grid, mass / (mass.sum() * grid.cell_area()), false};
    }
    if (!table) table = table_of(density, raster.cell);
    const double finest = std::min(table->grid.x.cell_size(), table->grid.y.cell_size());
    if (table->is_smooth ? size.minCoeff() < 10 * raster.cell : finest < raster.cell) {
      scatter(*table, pose, weight / copies, raster);
    } else {
      gather(*table, pose, weight / copies, bounds, raster);
    }
  }
}

void add_manoeuvre(const Manoeuvre& manoeuvre, std::optional<double> ahead, bool as_pmf, FieldRaster& raster) {
  const std::vector<MapSlice>& slices = manoeuvre.map.slices;
  const double duration = slices.back().time - slices.front().time;
  if (ahead || duration <= 0) {
    const auto nearest =
        std::ranges::min_element(slices, {}, [&](const MapSlice& s) { return std::abs(s.time - ahead.value_or(0)); });
    add_slice(manoeuvre, nearest - slices.begin(), nearest->time, nearest->time, manoeuvre.map.weight, as_pmf, raster);
    return;
  }
  for (std::size_t node = 0; node < slices.size(); ++node) {
    const double from = (slices[node == 0 ? 0 : node - 1].time + slices[node].time) / 2;
    const double to = (slices[node].time + slices[std::min(node + 1, slices.size() - 1)].time) / 2;
    add_slice(manoeuvre, node, from, to, manoeuvre.map.weight * (to - from) / duration, as_pmf, raster);
  }
}

/// By the matrices in Björn Ottosson's definition of Oklab.
std::uint32_t rgb_of_oklab(double lightness, double a, double b) {
  const double l = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
  const double m = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
  const double s = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
  std::uint32_t rgb = 0;
  for (const double linear :
       {4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s, -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
        -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s}) {
    const double encoded = linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
    rgb = rgb << 8U | static_cast<std::uint32_t>(std::lround(255 * std::clamp(encoded, 0.0, 1.0)));
  }
  return rgb;
}

}  // namespace

FieldRaster rasterise(std::span<const Prediction> predictions, std::optional<double> ahead, bool as_pmf,
                      const Eigen::AlignedBox2d& area, double cell) {
  // Cells that are fixed in the world do not shimmer as the view moves.
  const Point lower = (area.min() / cell).array().floor() * cell;
  const Eigen::Array2i cells = ((area.max() - lower) / cell).array().ceil().cast<int>();
  FieldRaster raster{lower, cell, Eigen::ArrayXXf::Zero(cells.x(), cells.y())};
  for (const Prediction& prediction : predictions) {
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres) add_manoeuvre(manoeuvre, ahead, as_pmf, raster);
  }
  return raster;
}

Colour heat_colour(double level) {
  const auto rgb = [](double lightness, double chroma, double hue) {
    return rgb_of_oklab(lightness, chroma * std::cos(hue * degree), chroma * std::sin(hue * degree));
  };
  const double chroma = 0.11 + 0.055 * std::sin(pi * level);
  return {rgb(0.31 + 0.63 * level, chroma, 285 + 175 * level), rgb(0.96 - 0.55 * level, chroma, 100 - 130 * level),
          std::min(1.0, level / 0.15)};
}

Image heat_image(const FieldRaster& raster, Theme theme) {
  constexpr int levels = 128;
  std::array<std::uint32_t, levels> palette{};
  for (int k = 0; k < levels; ++k) {
    const Colour colour = heat_colour(k / (levels - 1.0));
    const std::uint32_t opaque = colour.rgb(theme) | 0xFF000000U;
    for (unsigned shift = 0; shift < 32; shift += 8) {
      palette[k] |= static_cast<std::uint32_t>(std::lround((opaque >> shift & 0xFFU) * colour.alpha)) << shift;
    }
  }
  const auto faintest = static_cast<float>(std::pow(10, faintest_decade));
  Image image{static_cast<int>(raster.values.rows()), static_cast<int>(raster.values.cols()), {}};
  image.pixels.reserve(raster.values.size());
  for (int j = image.height - 1; j >= 0; --j) {
    for (const float value : raster.values.col(j)) {
      const float level = value > faintest ? std::log10(value / faintest) / (brightest_decade - faintest_decade) : 0;
      image.pixels.push_back(palette[static_cast<int>(std::min(1.0F, level) * (levels - 1))]);
    }
  }
  return image;
}

}  // namespace riskway::render
