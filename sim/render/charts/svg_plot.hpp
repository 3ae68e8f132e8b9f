#pragma once

#include <Eigen/Core>
#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace riskway {

using PlotLine = std::vector<Eigen::Vector2d>;

/// For series that have no colour of their own. They differ to colour-blind eyes too.
inline constexpr std::array<std::string_view, 7> plot_colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                              "#e69f00", "#56b4e9", "#555555"};

struct PlotAxis {
  double lower = 0;
  double upper = 1;
  std::string label;
  int pixels = 240;
  bool is_logarithmic = false;
};

/// Multiples of 1, 2 or 5 times a power of ten, at least `gap` pixels apart.
std::vector<double> ticks_of(const PlotAxis& axis, double gap);

/// A chart as inline SVG. Points are in the axes' units, and `style` is SVG attributes. Labels and tips are text.
class SvgPlot {
 public:
  SvgPlot(PlotAxis x, PlotAxis y);

  void add_line(const PlotLine& points, std::string_view style);
  /// Fills what the closed lines enclose.
  void add_area(const std::vector<PlotLine>& outlines, std::string_view style);
  /// `tip` shows when the pointer rests on the dot.
  void add_dot(const Eigen::Vector2d& centre, double pixels, std::string_view style, std::string_view tip = {});
  /// A dot on a bar from `low` to `high`.
  void add_estimate(const Eigen::Vector2d& centre, double low, double high, std::string_view colour,
                    std::string_view tip = {});
  /// Adds a row to the legend in the top left corner.
  void add_key(std::string_view colour, std::string_view text);
  /// Above and to the right of `point`.
  void add_label(const Eigen::Vector2d& point, std::string_view text);

  [[nodiscard]] double pixels_per_unit() const { return x_.pixels / (x_.upper - x_.lower); }

  /// The chart with its axes, as an HTML figure. The caption is HTML.
  [[nodiscard]] std::string figure(std::string_view caption) const;
  /// The same as a file of its own, which begins with `svg_opening`.
  [[nodiscard]] std::string document() const;

 private:
  [[nodiscard]] std::string drawing() const;
  [[nodiscard]] Eigen::Vector2d on_screen(const Eigen::Vector2d& point) const;
  [[nodiscard]] std::string path_through(const PlotLine& points) const;

  PlotAxis x_;
  PlotAxis y_;
  std::string marks_;
  int keys_ = 0;
};

inline constexpr std::string_view svg_opening = "<!-- A chart by riskway -->\n";

}  // namespace riskway
