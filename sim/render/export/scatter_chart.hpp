#pragma once

#include <span>
#include <string>
#include <vector>

#include "sim/base/statistics.hpp"
#include "sim/render/canvas/canvas.hpp"

namespace riskway::render {

struct ScatterPoint {
  std::string label;
  Estimate x;  ///< without one, which is NaN, the point is a dashed line across
  Estimate y;
};

/// Points of one colour, which a line joins in their order.
struct ScatterSeries {
  std::string name;
  std::vector<ScatterPoint> points;
};

/// The bytes of a light chart for print, with a bar for each finite interval. Its y axis starts at 0.
std::string scatter_chart(std::span<const ScatterSeries> series, const std::string& x_label, const std::string& y_label,
                          Canvas::Kind kind);

}  // namespace riskway::render
