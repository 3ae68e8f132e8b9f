#pragma once

// What to show of a run, and where on the picture it goes.

#include <Eigen/Geometry>
#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "sim/log/run_log.hpp"
#include "sim/render/canvas/canvas.hpp"

namespace riskway::render {

enum class Layer : std::uint8_t { field, plan, candidates, trails, labels, lanes, perceived, route };
inline constexpr std::array<std::string_view, 8> layer_names{"field",  "plan",  "candidates", "trails",
                                                             "labels", "lanes", "perceived",  "route"};

inline constexpr double least_zoom = 0.01;
inline constexpr double most_zoom = 20;

struct View {
  int width = 1280;  ///< pixels
  int height = 720;
  double time = 0;
  std::optional<double> ahead;  ///< s into the horizon for which the field is shown; all of it if not given
  bool as_pmf = false;
  std::bitset<layer_names.size()> hidden;
  double zoom = 1;              ///< 1 shows about twice the ego's way in one horizon, or a whole manoeuvre
  std::optional<Point> centre;  ///< in the world; the view follows the ego if not given
  std::string selected_actor;
  Theme theme = Theme::dark;
  std::optional<Box> panel;  ///< in a figure: where the scene goes, in the units of its layout

  [[nodiscard]] bool shows(Layer layer) const { return !hidden[static_cast<std::size_t>(layer)]; }
};

/// The parts of a picture, in units of `magnification` pixels, so that text and lines grow with it.
struct Layout {
  double magnification = 1;
  Box title;
  Box scene;
  Box panel;
  Box timeline;
};

Layout layout_of(const View& view);
/// All of the picture, in the units of its layout.
Box whole_box(const View& view);

/// From the world (m, y up) to a picture's units (y down), and back.
struct Camera {
  Point centre = Point::Zero();
  double scale = 1;  ///< units a metre
  Box box;

  [[nodiscard]] Point to_screen(const Point& world) const {
    return box.centre() + scale * Point(world.x() - centre.x(), centre.y() - world.y());
  }
  [[nodiscard]] Point to_world(const Point& screen) const {
    return centre + Point(screen.x() - box.centre().x(), box.centre().y() - screen.y()) / scale;
  }
  [[nodiscard]] Points to_screen(Points world) const {
    for (Point& point : world) point = to_screen(point);
    return world;
  }
  /// The part of the world in sight, and `margin` metres round it.
  [[nodiscard]] Eigen::AlignedBox2d sight(double margin = 0) const {
    const Point half = Point(box.width, box.height) / (2 * scale) + Point::Constant(margin);
    return {centre - half, centre + half};
  }
};

Camera camera_of(const RunLog& log, const View& view);

/// Sets the centre and the zoom so that the ego's whole way and its goal are in sight.
void frame_whole_run(const RunLog& log, View& view);

}  // namespace riskway::render
