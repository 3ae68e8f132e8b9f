#pragma once

#include <string>
#include <string_view>

#include "bench/paper/contours.hpp"

namespace riskway::paper {

struct PlotAxis {
  double lower = 0;
  double upper = 1;
  std::string label;
  int pixels = 240;
};

/// A chart as inline SVG. Points are in the axes' units, and `style` is SVG attributes.
class SvgPlot {
 public:
  SvgPlot(PlotAxis x, PlotAxis y);

  void add_line(const Polyline& points, std::string_view style);
  /// Fills what the closed lines enclose.
  void add_area(const std::vector<Polyline>& outlines, std::string_view style);
  /// `tip` shows when the pointer rests on the dot.
  void add_dot(const Eigen::Vector2d& centre, double pixels, std::string_view style, std::string_view tip = {});
  /// Above and to the right of `point`.
  void add_label(const Eigen::Vector2d& point, std::string_view text);

  [[nodiscard]] double pixels_per_unit() const { return x_.pixels / (x_.upper - x_.lower); }

  /// The chart with its axes, as an HTML figure.
  [[nodiscard]] std::string figure(std::string_view caption) const;

 private:
  [[nodiscard]] Eigen::Vector2d on_screen(const Eigen::Vector2d& point) const;
  [[nodiscard]] std::string path_through(const Polyline& points) const;

  PlotAxis x_;
  PlotAxis y_;
  std::string marks_;
};

}  // namespace riskway::paper
