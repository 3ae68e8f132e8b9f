#include "sim/render/export/scatter_chart.hpp"

#include <fmt/format.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "sim/render/canvas/theme.hpp"
#include "sim/render/charts/svg_plot.hpp"

namespace riskway::render {
namespace {

constexpr Box plot_box{46, 10, 300, 210};  // pt
constexpr double widest_legend = 600;
constexpr double legend_row = 13;

struct Axes {
  PlotAxis x;
  PlotAxis y;

  [[nodiscard]] Point place(double along, double up) const {
    return {plot_box.left + plot_box.width * (along - x.lower) / (x.upper - x.lower),
            plot_box.bottom() - plot_box.height * (up - y.lower) / (y.upper - y.lower)};
  }
};

Axes axes_round(std::span<const ScatterSeries> series, const std::string& x_label, const std::string& y_label) {
  Eigen::AlignedBox2d bounds;
  double top = 1e-6;
  for (const ScatterSeries& one : series) {
    for (const auto& [label, x, y] : one.points) {
      top = std::max(top, y.upper);
      if (!std::isnan(x.value)) bounds.extend(Point(x.value, 0));
      if (std::isfinite(x.lower)) bounds.extend(Point(std::max(x.lower, 0.0), 0)).extend(Point(x.upper, 0));
    }
  }
  if (bounds.isEmpty()) bounds.extend(Point::Ones());
  const double room = std::max(0.08 * bounds.sizes().x(), 0.005 * bounds.max().x() + 1e-3);

  return {{bounds.min().x() - room, bounds.max().x() + room, x_label, static_cast<int>(plot_box.width)},
          {-0.04 * top, 1.06 * top, y_label, static_cast<int>(plot_box.height)}};
}

void draw_axes(Canvas& canvas, const Axes& axes) {
  for (const double tick : ticks_of(axes.x, 42)) {
    const Point foot = axes.place(tick, axes.y.lower);
    canvas.stroke(Points{foot, {foot.x(), plot_box.top}}, {theme::grid, 0.6});
    canvas.text(foot + Point(0, 13), fmt::format("{:.6g}", tick), {theme::text, 9, Align::centre});
  }
  for (const double tick : ticks_of(axes.y, 26)) {
    const Point side = axes.place(axes.x.lower, tick);
    canvas.stroke(Points{side, {plot_box.right(), side.y()}}, {theme::grid, 0.6});
    canvas.text(side + Point(-4, 3), fmt::format("{:.4g}", tick), {theme::text, 9, Align::right});
  }
  canvas.stroke(plot_box.corners(), {theme::quiet_text, 0.7}, true);
  canvas.text({plot_box.centre().x(), plot_box.bottom() + 29}, axes.x.label, {theme::text, 10, Align::centre});
  canvas.upright_text({13, plot_box.centre().y()}, axes.y.label, {theme::text, 10, Align::centre});
}

/// Shapes tell the points apart without colour: a disk, and then polygons of 3 or 4 corners, turned this way and that.
void draw_marker(Canvas& canvas, const Point& centre, int number, Colour colour) {
  constexpr std::array<std::pair<int, double>, 7> shapes{
      {{24, 0}, {4, 45}, {3, -90}, {4, 0}, {3, 90}, {3, 0}, {3, 180}}};
  const auto [sides, turn] = shapes.at(number % shapes.size());
  Points outline;
  for (int k = 0; k < sides; ++k) {
    const double angle = (turn + 360.0 * k / sides) * std::numbers::pi / 180;
    outline.emplace_back(centre + (3 + 4.0 / sides) * Point(std::cos(angle), std::sin(angle)));
  }
  canvas.fill(outline, colour);
}

/// One without an x is a dashed line across. Returns whether it has a place.
bool draw_bars(Canvas& canvas, const Axes& axes, const ScatterPoint& point, Colour colour) {
  const auto& [label, x, y] = point;
  if (std::isnan(x.value)) {
    canvas.stroke(Points{axes.place(axes.x.lower, y.value), axes.place(axes.x.upper, y.value)}, {colour, 1, 3});
    return false;
  }
  const Pen bar{colour.faded(0.55), 0.8};
  canvas.stroke(Points{axes.place(x.value, y.lower), axes.place(x.value, y.upper)}, bar);
  if (std::isfinite(x.lower))
    canvas.stroke(Points{axes.place(std::max(x.lower, 0.0), y.value), axes.place(x.upper, y.value)}, bar);
  return true;
}

}  // namespace

std::string scatter_chart(std::span<const ScatterSeries> series, const std::string& x_label, const std::string& y_label,
                          Canvas::Kind kind) {
  double legend_bottom = plot_box.top;
  double legend_width = 0;
  Canvas ruler(1, 1, 1, kind);
  for (const ScatterSeries& one : series) {
    legend_bottom += legend_row * static_cast<double>(one.points.size() + 1);
    legend_width = std::max(legend_width, ruler.text_width(one.name, {{}, 9}) + 1);
    for (const ScatterPoint& point : one.points)
      legend_width = std::max(legend_width, ruler.text_width(point.label, {{}, 9}) + 9);
  }
  legend_width = std::min(legend_width, widest_legend);
  const Box page{0, 0, plot_box.right() + legend_width + 26, std::max(plot_box.bottom() + 36, legend_bottom)};
  Canvas canvas(static_cast<int>(page.width), static_cast<int>(page.height), 1, kind, Theme::light);
  canvas.fill(page, theme::panel);
  const Axes axes = axes_round(series, x_label, y_label);
  draw_axes(canvas, axes);
  Point key(plot_box.right() + 14, plot_box.top + 4);
  int marker = 0;
  for (std::size_t k = 0; k < series.size(); ++k) {
    const Colour colour{static_cast<std::uint32_t>(
        std::stoul(std::string(plot_colours.at(k % plot_colours.size()).substr(1)), nullptr, 16))};
    const bool has_heading = series[k].points.size() > 1 && !series[k].name.empty();
    if (has_heading) canvas.text(key + Point(-4, 3), series[k].name, {theme::text, 9}, legend_width);
    key.y() += has_heading ? legend_row : 0;
    Points line;
    for (const ScatterPoint& point : series[k].points) {
      const Point sample = key + Point(has_heading ? 8 : 0, 0);
      if (draw_bars(canvas, axes, point, colour)) {
        line.push_back(axes.place(point.x.value, point.y.value));
        // The colours repeat after as many series as there are shapes.
        for (const Point& centre : {line.back(), sample})
          draw_marker(canvas, centre, marker + static_cast<int>(k / plot_colours.size()), colour);
      } else {
        canvas.stroke(Points{sample - Point(4.5, 0), sample + Point(4.5, 0)}, {colour, 1, 3});
      }
      canvas.text(sample + Point(9, 3), point.label, {theme::text, 9}, legend_width - 8);
      key.y() += legend_row;
      ++marker;
    }
    canvas.stroke(line, {colour, 1.2});
  }
  return canvas.file();
}

}  // namespace riskway::render
