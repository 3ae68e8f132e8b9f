#include "bench/paper/svg_plot.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace riskway::paper {
namespace {

/// Multiples of 1, 2 or 5 times a power of ten, at least `gap` pixels apart.
std::vector<double> ticks_of(const PlotAxis& axis, double gap) {
  const double least = (axis.upper - axis.lower) * gap / axis.pixels;
  const double decade = std::pow(10, std::floor(std::log10(least)));
  double step = 10 * decade;
  for (const double factor : {5, 2, 1}) {
    if (factor * decade >= least) step = factor * decade;
  }
  std::vector<double> ticks;
  for (auto k = std::lround(std::ceil(axis.lower / step)); static_cast<double>(k) * step <= axis.upper; ++k) {
    ticks.push_back(static_cast<double>(k) * step);
  }
  return ticks;
}

}  // namespace

SvgPlot::SvgPlot(PlotAxis x, PlotAxis y) : x_(std::move(x)), y_(std::move(y)) {}

Eigen::Vector2d SvgPlot::on_screen(const Eigen::Vector2d& point) const {
  return {(point.x() - x_.lower) * pixels_per_unit(), (y_.upper - point.y()) * y_.pixels / (y_.upper - y_.lower)};
}

std::string SvgPlot::path_through(const Polyline& points) const {
  std::string path;
  for (const Eigen::Vector2d& point : points) {
    const Eigen::Vector2d pixel = on_screen(point);
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : ' ', pixel.x(), pixel.y());
  }
  return path;
}

void SvgPlot::add_line(const Polyline& points, std::string_view style) {
  marks_ += fmt::format(R"(<path d="{}" fill="none" {}/>)", path_through(points), style);
}

void SvgPlot::add_area(const std::vector<Polyline>& outlines, std::string_view style) {
  std::string path;
  for (const Polyline& outline : outlines) path += path_through(outline) + "Z";
  if (!path.empty()) marks_ += fmt::format(R"(<path d="{}" {}/>)", path, style);
}

void SvgPlot::add_dot(const Eigen::Vector2d& centre, double pixels, std::string_view style, std::string_view tip) {
  const Eigen::Vector2d pixel = on_screen(centre);
  marks_ += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" {}>{}</circle>)", pixel.x(), pixel.y(), pixels,
                        style, tip.empty() ? "" : fmt::format("<title>{}</title>", tip));
}

void SvgPlot::add_label(const Eigen::Vector2d& point, std::string_view text) {
  const Eigen::Vector2d pixel = on_screen(point);
  marks_ += fmt::format(R"(<text class="label" x="{:.1f}" y="{:.1f}">{}</text>)", pixel.x() + 8, pixel.y() - 5, text);
}

std::string SvgPlot::figure(std::string_view caption) const {
  const int width = x_.pixels;
  const int height = y_.pixels;
  std::string axes;
  for (const double tick : ticks_of(x_, 40)) {
    axes += fmt::format(R"(<path class="axis" d="M{0:.1f} {1}v4"/><text x="{0:.1f}" y="{2}">{3:.4g}</text>)",
                        on_screen({tick, 0}).x(), height, height + 16, tick);
  }
  for (const double tick : ticks_of(y_, 26)) {
    axes += fmt::format(
        R"(<path class="axis" d="M0 {0:.1f}h-4"/><text class="end" x="-7" y="{0:.1f}" dy="4">{1:.4g}</text>)",
        on_screen({0, tick}).y(), tick);
  }
  return fmt::format(
      R"svg(<figure><svg role="img" viewBox="-48 -8 {} {}"><rect class="axis" width="{width}" height="{height}"/>)svg"
      R"svg(<svg width="{width}" height="{height}">{marks}</svg>{axes}<text x="{middle}" y="{below}">{x}</text>)svg"
      R"svg(<text transform="translate(-36 {beside}) rotate(-90)">{y}</text></svg><figcaption>{caption}</figcaption></figure>)svg"
      "\n",
      width + 58, height + 44, fmt::arg("width", width), fmt::arg("height", height), fmt::arg("marks", marks_),
      fmt::arg("axes", axes), fmt::arg("middle", width / 2), fmt::arg("below", height + 31), fmt::arg("x", x_.label),
      fmt::arg("beside", height / 2), fmt::arg("y", y_.label), fmt::arg("caption", caption));
}

}  // namespace riskway::paper
