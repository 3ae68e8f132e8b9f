#pragma once

// Drawing, in pixels from the top left. Only canvas.cpp knows Cairo.

#include <Eigen/Core>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace riskway::render {

using Point = Eigen::Vector2d;
using Points = std::vector<Point>;

enum class Theme : std::uint8_t { dark, light };

struct Colour {
  std::uint32_t dark = 0;  ///< 0xRRGGBB in that theme
  std::uint32_t light = dark;
  double alpha = 1;

  [[nodiscard]] constexpr std::uint32_t rgb(Theme theme) const { return theme == Theme::light ? light : dark; }
  [[nodiscard]] constexpr Colour faded(double share) const { return {dark, light, alpha * share}; }
};

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
  [[nodiscard]] Point centre() const { return {left + width / 2, top + height / 2}; }
  [[nodiscard]] Points corners() const { return {{left, top}, {right(), top}, {right(), bottom()}, {left, bottom()}}; }
  [[nodiscard]] Box grown(double by) const { return {left - by, top - by, width + 2 * by, height + 2 * by}; }
  [[nodiscard]] bool contains(const Point& p) const {
    return p.x() >= left && p.x() <= right() && p.y() >= top && p.y() <= bottom();
  }
  [[nodiscard]] bool overlaps(const Box& other) const {
    return left < other.right() && other.left < right() && top < other.bottom() && other.top < bottom();
  }
};

struct Pen {
  Colour colour;
  double width = 1;
  double dash = 0;  ///< the length of a dash and of a gap; 0 for a solid line
};

enum class Align : std::uint8_t { left, centre, right };

struct Font {
  Colour colour;
  double size = 12;
  Align align = Align::left;
  bool bold = false;
};

/// Rows from the top, of 0xAARRGGBB with the colours multiplied by alpha.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<std::uint32_t> pixels;
};

class Canvas {
 public:
  enum class Kind : std::uint8_t { raster, svg, pdf };

  /// Everything is drawn `magnification` times as large as it is given.
  Canvas(int width, int height, double magnification, Kind kind = Kind::raster, Theme theme = Theme::dark);
  ~Canvas();

  [[nodiscard]] Theme theme() const;

  void fill(std::span<const Point> polygon, Colour colour);
  void fill(const Box& box, Colour colour, double corner_radius = 0);
  void stroke(std::span<const Point> line, const Pen& pen, bool closed = false);
  /// A wide line with square ends.
  void band(std::span<const Point> line, double width, Colour colour);
  void disk(const Point& centre, double radius, Colour colour);
  void ring(const Point& centre, double radius, const Pen& pen);
  /// Stretches the image smoothly over the box.
  void image(const Image& image, const Box& box);
  /// `anchor` is on the baseline. A text wider than `max_width` is cut short. Returns the width drawn.
  double text(const Point& anchor, const std::string& text, const Font& font, double max_width = 1e9);
  /// The same, reading upward.
  void upright_text(const Point& anchor, const std::string& text, const Font& font);
  double text_width(const std::string& text, const Font& font);

  /// Nothing is drawn outside the box until the clip is reset.
  void clip(const Box& box);
  void reset_clip();

  /// Of a raster canvas.
  Image pixels();
  /// The bytes of a PNG, SVG or PDF file, by the kind. Nothing can be drawn afterwards.
  std::string file();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace riskway::render
