#pragma once

#include <string>
#include <tuple>

#include "sim/analysis/cycle_field.hpp"
#include "sim/render/canvas/heat_map.hpp"
#include "sim/render/scene/frame.hpp"
#include "sim/render/scene/pavement.hpp"
#include "sim/render/scene/view.hpp"
#include "sim/render/scene/walls.hpp"

namespace riskway::render {

/// What only a window adds to a picture.
struct Playback {
  std::string status;
  bool is_running = false;  ///< the log is still growing
};

/// Draws any moment of a run. The window, the files and the report all get their pictures here.
class Painter {
 public:
  explicit Painter(RunLog& log)
      : log_(log), fields_(log), pavement_(pavement_of(log.scenario)), walls_(log.scenario.task.fixed) {}

  /// The canvas has the view's size and theme, and its layout's magnification.
  void draw(Canvas& canvas, const View& view, const Playback& playback = {});
  Image image(const View& view);

  // Figures for print, without the title and the panels.
  /// The scene at each of the times, in rows.
  void draw_strip(Canvas& canvas, View view, std::span<const double> times, bool is_whole);
  /// Everyone's way from the time `from` to the view's, in one scene.
  void draw_trail(Canvas& canvas, View view, double from);

  const CycleField& field_at(int cycle) { return fields_.at(cycle); }

  /// The time that the right end of the timeline stands for.
  [[nodiscard]] double timeline_end(bool is_running) const {
    return is_running ? log_.scenario.duration : log_.end_time();
  }

 private:
  Frame frame_of(const View& view);
  /// All that lies under the traffic. It leaves the canvas clipped to the scene.
  void draw_ground(Canvas& canvas, const Frame& frame);
  void draw_field(Canvas& canvas, const View& view, const Camera& camera, const CycleField& field);

  RunLog& log_;
  FieldSource fields_;
  Pavement pavement_;
  WallPainter walls_;
  // A window draws each cycle several times, so the heat map is kept.
  std::tuple<int, std::optional<double>, bool, double> heat_key_{-1, {}, false, 0};
  Eigen::AlignedBox2d heat_area_;
  Image heat_;
};

}  // namespace riskway::render
