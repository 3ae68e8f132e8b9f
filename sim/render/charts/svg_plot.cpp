#include "sim/render/charts/svg_plot.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "sim/render/charts/html.hpp"
#include "sim/render/charts/style.hpp"

namespace riskway {
namespace {

double pixels_along(const PlotAxis& axis, double value) {
  return axis.pixels * (axis.is_logarithmic
                            ? std::log(std::max(value, axis.lower) / axis.lower) / std::log(axis.upper / axis.lower)
                            : (value - axis.lower) / (axis.upper - axis.lower));
}

}  // namespace

std::vector<double> ticks_of(const PlotAxis& axis, double gap) {
  if (axis.is_logarithmic) {
    std::vector<double> decades;
    for (auto k = std::lround(std::ceil(std::log10(axis.lower))); std::pow(10, k) <= 1.001 * axis.upper; ++k) {
      decades.push_back(std::pow(10, k));
    }
    return decades;
  }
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

SvgPlot::SvgPlot(PlotAxis x, PlotAxis y) : x_(std::move(x)), y_(std::move(y)) {}

Eigen::Vector2d SvgPlot::on_screen(const Eigen::Vector2d& point) const {
  return {pixels_along(x_, point.x()), y_.pixels - pixels_along(y_, point.y())};
}

std::string SvgPlot::path_through(const PlotLine& points) const {
  std::string path;
  for (const Eigen::Vector2d& point : points) {
    const Eigen::Vector2d pixel = on_screen(point);
    path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : ' ', pixel.x(), pixel.y());
  }
  return path;
}

void SvgPlot::add_line(const PlotLine& points, std::string_view style) {
  marks_ += fmt::format(R"(<path d="{}" fill="none" {}/>)", path_through(points), style);
}

void SvgPlot::add_area(const std::vector<PlotLine>& outlines, std::string_view style) {
  std::string path;
  for (const PlotLine& outline : outlines) path += path_through(outline) + "Z";
  if (!path.empty()) marks_ += fmt::format(R"(<path d="{}" {}/>)", path, style);
}

void SvgPlot::add_dot(const Eigen::Vector2d& centre, double pixels, std::string_view style, std::string_view tip) {
  const Eigen::Vector2d pixel = on_screen(centre);
  marks_ += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" {}>{}</circle>)", pixel.x(), pixel.y(), pixels,
                        style, tip.empty() ? "" : fmt::format("<title>{}</title>", html_text(tip)));
}

void SvgPlot::add_estimate(const Eigen::Vector2d& centre, double low, double high, std::string_view colour,
                           std::string_view tip) {
  add_line({{centre.x(), low}, {centre.x(), high}}, fmt::format(R"(stroke="{}")", colour));
  add_dot(centre, 2.5, fmt::format(R"(fill="{}")", colour), tip);
}

void SvgPlot::add_key(std::string_view colour, std::string_view text) {
  const int y = 16 * ++keys_;
  marks_ += fmt::format(R"(<circle cx="14" cy="{}" r="4" fill="{}"/><text class="label" x="24" y="{}">{}</text>)",
                        y - 4, colour, y, html_text(text));
}

void SvgPlot::add_label(const Eigen::Vector2d& point, std::string_view text) {
  const Eigen::Vector2d pixel = on_screen(point);
  marks_ += fmt::format(R"(<text class="label" x="{:.1f}" y="{:.1f}">{}</text>)", pixel.x() + 8, pixel.y() - 5,
                        html_text(text));
}

std::string SvgPlot::drawing() const {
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
      R"svg(<rect class="axis" width="{width}" height="{height}"/>)svg"
      R"svg(<svg width="{width}" height="{height}">{marks}</svg>{axes}<text x="{middle}" y="{below}">{x}</text>)svg"
      R"svg(<text transform="translate(-36 {beside}) rotate(-90)">{y}</text>)svg",
      fmt::arg("width", width), fmt::arg("height", height), fmt::arg("marks", marks_), fmt::arg("axes", axes),
      fmt::arg("middle", width / 2), fmt::arg("below", height + 31), fmt::arg("x", html_text(x_.label)),
      fmt::arg("beside", height / 2), fmt::arg("y", html_text(y_.label)));
}

std::string SvgPlot::figure(std::string_view caption) const {
  return fmt::format(R"(<figure><svg role="img" viewBox="-48 -8 {} {}">{}</svg><figcaption>{}</figcaption></figure>{})",
                     x_.pixels + 58, y_.pixels + 44, drawing(), caption, '\n');
}

std::string SvgPlot::document() const {
  return fmt::format(
      R"({0}<svg xmlns="http://www.w3.org/2000/svg" viewBox="-48 -8 {1} {2}" width="{1}" font-family="sans-serif">)"
      R"(<style>{3}</style><rect x="-48" y="-8" width="{1}" height="{2}" fill="#fff"/>{4}</svg>{5})",
      svg_opening, x_.pixels + 64, y_.pixels + 48, chart_style, drawing(), '\n');
}

}  // namespace riskway
