#include "sim/render/canvas/canvas.hpp"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <cairo.h>

#include <algorithm>
#include <cstring>
#include <numbers>
#include <stdexcept>

namespace riskway::render {
namespace {

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;
constexpr double full_turn = 2 * std::numbers::pi;

cairo_status_t append_bytes(void* text, const unsigned char* bytes, unsigned int count) {
  static_cast<std::string*>(text)->append(reinterpret_cast<const char*>(bytes), count);
  return CAIRO_STATUS_SUCCESS;
}

void check_status(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS) {
    throw std::runtime_error(std::string("cannot draw the picture: ") + cairo_status_to_string(status));
  }
}

void set_colour(cairo_t* cairo, Theme theme, Colour colour) {
  const auto channel = [&](unsigned shift) { return (colour.rgb(theme) >> shift & 0xFFU) / 255.0; };
  cairo_set_source_rgba(cairo, channel(16), channel(8), channel(0), colour.alpha);
}

void trace(cairo_t* cairo, std::span<const Point> line) {
  constexpr double limit = 1e6;  // Cairo's fixed-point coordinates wrap round not far beyond this
  cairo_new_path(cairo);
  for (const Point& point : line) {
    cairo_line_to(cairo, std::clamp(point.x(), -limit, limit), std::clamp(point.y(), -limit, limit));
  }
}

void fill_path(cairo_t* cairo, Theme theme, Colour colour) {
  set_colour(cairo, theme, colour);
  cairo_fill(cairo);
}

void stroke_path(cairo_t* cairo, Theme theme, const Pen& pen, cairo_line_cap_t cap) {
  set_colour(cairo, theme, pen.colour);
  cairo_set_line_width(cairo, pen.width);
  cairo_set_line_cap(cairo, pen.dash > 0 ? CAIRO_LINE_CAP_BUTT : cap);
  cairo_set_dash(cairo, &pen.dash, pen.dash > 0 ? 1 : 0, 0);
  cairo_stroke(cairo);
}

void trace_circle(cairo_t* cairo, const Point& centre, double radius) {
  cairo_new_path(cairo);
  if (centre.norm() + radius < 1e6) cairo_arc(cairo, centre.x(), centre.y(), radius, 0, full_turn);
}

/// Also selects the font. One text that Cairo refuses would end all drawing.
std::string drawable(cairo_t* cairo, std::string text, const Font& font) {
  cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                         font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(cairo, font.size);
  std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' '; }, ' ');
  cairo_glyph_t* glyphs = nullptr;
  int count = 0;
  const cairo_status_t status = cairo_scaled_font_text_to_glyphs(cairo_get_scaled_font(cairo), 0, 0, text.c_str(), -1,
                                                                 &glyphs, &count, nullptr, nullptr, nullptr);
  cairo_glyph_free(glyphs);
  if (status != CAIRO_STATUS_SUCCESS) std::ranges::replace_if(text, [](unsigned char c) { return c > '~'; }, '?');
  return text;
}

double advance_of(cairo_t* cairo, const std::string& text) {
  cairo_text_extents_t extents;
  cairo_text_extents(cairo, text.c_str(), &extents);
  return extents.x_advance;
}

std::string shortened(cairo_t* cairo, std::string text, double max_width) {
  if (advance_of(cairo, text) <= max_width) return text;
  for (std::size_t size = std::min<std::size_t>(text.size() - 1, 600); size > 0; --size) {
    const bool is_inside_letter = (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U;
    if (is_inside_letter) continue;
    text.resize(size);
    if (advance_of(cairo, text + "…") <= max_width) break;
  }
  return text + "…";
}

}  // namespace

struct Canvas::State {
  Kind kind = Kind::raster;
  Theme theme = Theme::dark;
  std::string bytes;
  Surface surface{nullptr, &cairo_surface_destroy};
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> cairo{nullptr, &cairo_destroy};
};

Canvas::Canvas(int width, int height, double magnification, Kind kind, Theme theme)
    : state_(std::make_unique<State>()) {
  state_->kind = kind;
  state_->theme = theme;
  const auto create = kind == Kind::svg ? cairo_svg_surface_create_for_stream : cairo_pdf_surface_create_for_stream;
  state_->surface.reset(kind == Kind::raster ? cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height)
                                             : create(append_bytes, &state_->bytes, width, height));
  if (kind == Kind::svg) cairo_svg_surface_set_document_unit(state_->surface.get(), CAIRO_SVG_UNIT_PX);
  state_->cairo.reset(cairo_create(state_->surface.get()));
  cairo_t* cairo = state_->cairo.get();
  check_status(cairo_status(cairo));
  cairo_scale(cairo, magnification, magnification);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
  // Coloured fringes suit only one screen, and hinted shapes would depend on the sizes that were drawn before.
  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options, kind == Kind::raster ? CAIRO_HINT_METRICS_ON : CAIRO_HINT_METRICS_OFF);
  cairo_set_font_options(cairo, options);
  cairo_font_options_destroy(options);
}

Canvas::~Canvas() = default;

Theme Canvas::theme() const { return state_->theme; }

void Canvas::fill(std::span<const Point> polygon, Colour colour) {
  trace(state_->cairo.get(), polygon);
  fill_path(state_->cairo.get(), theme(), colour);
}

void Canvas::fill(const Box& box, Colour colour, double corner_radius) {
  cairo_t* cairo = state_->cairo.get();
  const double radius = std::min({corner_radius, box.width / 2, box.height / 2});
  const Box inner = box.grown(-radius);
  cairo_new_path(cairo);
  cairo_arc(cairo, inner.right(), inner.bottom(), radius, 0, full_turn / 4);
  cairo_arc(cairo, inner.left, inner.bottom(), radius, full_turn / 4, full_turn / 2);
  cairo_arc(cairo, inner.left, inner.top, radius, full_turn / 2, full_turn * 3 / 4);
  cairo_arc(cairo, inner.right(), inner.top, radius, full_turn * 3 / 4, full_turn);
  fill_path(cairo, theme(), colour);
}

void Canvas::stroke(std::span<const Point> line, const Pen& pen, bool closed) {
  trace(state_->cairo.get(), line);
  if (closed) cairo_close_path(state_->cairo.get());
  stroke_path(state_->cairo.get(), theme(), pen, CAIRO_LINE_CAP_ROUND);
}

void Canvas::band(std::span<const Point> line, double width, Colour colour) {
  trace(state_->cairo.get(), line);
  stroke_path(state_->cairo.get(), theme(), {colour, width}, CAIRO_LINE_CAP_BUTT);
}

void Canvas::disk(const Point& centre, double radius, Colour colour) {
  trace_circle(state_->cairo.get(), centre, radius);
  fill_path(state_->cairo.get(), theme(), colour);
}

void Canvas::ring(const Point& centre, double radius, const Pen& pen) {
  trace_circle(state_->cairo.get(), centre, radius);
  stroke_path(state_->cairo.get(), theme(), pen, CAIRO_LINE_CAP_ROUND);
}

void Canvas::image(const Image& image, const Box& box) {
  if (image.pixels.empty()) return;
  cairo_t* cairo = state_->cairo.get();
  const Surface source(cairo_image_surface_create(CAIRO_FORMAT_ARGB32, image.width, image.height),
                       &cairo_surface_destroy);
  check_status(cairo_surface_status(source.get()));
  std::memcpy(cairo_image_surface_get_data(source.get()), image.pixels.data(), image.pixels.size() * 4);
  cairo_surface_mark_dirty(source.get());
  cairo_save(cairo);
  cairo_translate(cairo, box.left, box.top);
  cairo_scale(cairo, box.width / image.width, box.height / image.height);
  cairo_set_source_surface(cairo, source.get(), 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_BILINEAR);
  cairo_paint(cairo);
  cairo_restore(cairo);
}

double Canvas::text(const Point& anchor, const std::string& text, const Font& font, double max_width) {
  if (text.empty()) return 0;
  cairo_t* cairo = state_->cairo.get();
  const std::string shown = shortened(cairo, drawable(cairo, text, font), max_width);
  const double width = advance_of(cairo, shown);
  set_colour(cairo, theme(), font.colour);
  cairo_move_to(cairo, anchor.x() - width * static_cast<int>(font.align) / 2, anchor.y());
  cairo_show_text(cairo, shown.c_str());
  return width;
}

void Canvas::upright_text(const Point& anchor, const std::string& text, const Font& font) {
  cairo_t* cairo = state_->cairo.get();
  cairo_save(cairo);
  cairo_translate(cairo, anchor.x(), anchor.y());
  cairo_rotate(cairo, -full_turn / 4);
  this->text(Point::Zero(), text, font);
  cairo_restore(cairo);
}

double Canvas::text_width(const std::string& text, const Font& font) {
  return advance_of(state_->cairo.get(), drawable(state_->cairo.get(), text, font));
}

void Canvas::clip(const Box& box) {
  // A clip along whole pixels is much faster than any other.
  cairo_t* cairo = state_->cairo.get();
  cairo_matrix_t matrix;
  cairo_get_matrix(cairo, &matrix);
  const auto whole = [&](double value) { return std::round(value * matrix.xx); };
  cairo_identity_matrix(cairo);
  cairo_new_path(cairo);
  cairo_rectangle(cairo, whole(box.left), whole(box.top), whole(box.width), whole(box.height));
  cairo_clip(cairo);
  cairo_set_matrix(cairo, &matrix);
}

void Canvas::reset_clip() { cairo_reset_clip(state_->cairo.get()); }

Image Canvas::pixels() {
  check_status(cairo_status(state_->cairo.get()));
  cairo_surface_t* surface = state_->surface.get();
  cairo_surface_flush(surface);
  Image image{cairo_image_surface_get_width(surface), cairo_image_surface_get_height(surface), {}};
  const auto* first = reinterpret_cast<const std::uint32_t*>(cairo_image_surface_get_data(surface));
  image.pixels.assign(first, first + image.width * image.height);
  for (std::uint32_t& pixel : image.pixels) pixel |= 0xFF000000U;
  return image;
}

std::string Canvas::file() {
  check_status(cairo_status(state_->cairo.get()));
  if (state_->kind == Kind::raster) {
    check_status(cairo_surface_write_to_png_stream(state_->surface.get(), append_bytes, &state_->bytes));
  }
  cairo_surface_finish(state_->surface.get());
  check_status(cairo_surface_status(state_->surface.get()));
  return state_->bytes;
}

}  // namespace riskway::render
