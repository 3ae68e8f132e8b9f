#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <span>

#include "planner/model/observation.hpp"
#include "sim/render/canvas/canvas.hpp"

namespace riskway::render {

/// The colour scale is logarithmic between these powers of ten (1/m^2).
inline constexpr int faintest_decade = -4;
inline constexpr int brightest_decade = 1;

/// Square cells in the world: `values(i, j)` is the intensity (1/m^2) in cell i along x and j along y.
struct FieldRaster {
  Point lower = Point::Zero();
  double cell = 1;
  Eigen::ArrayXXf values;

  [[nodiscard]] Eigen::AlignedBox2d area() const {
    return {lower, lower + cell * Point(static_cast<double>(values.rows()), static_cast<double>(values.cols()))};
  }
};

/// The intensity of the actors' centres over at least `area`: at the node nearest to `ahead`, or else its mean over
/// the horizon. With `as_pmf`, the PMFs' masses over their cells' areas stand in for the maps that have them.
FieldRaster rasterise(std::span<const Prediction> predictions, std::optional<double> ahead, bool as_pmf,
                      const Eigen::AlignedBox2d& area, double cell);

/// The colour of a `level` in [0, 1]. Its lightness in Oklab moves evenly away from the ground's, and the lowest levels
/// fade out.
Colour heat_colour(double level);

Image heat_image(const FieldRaster& raster, Theme theme);

}  // namespace riskway::render
