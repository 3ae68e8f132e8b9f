#pragma once

#include <limits>
#include <string>
#include <string_view>

#include "sim/render/scene/painter.hpp"

namespace riskway::render {

/// What a window does with keys, the mouse and the passing of time. Places are in pixels.
class Player {
 public:
  Player(RunLog& log, View view, bool is_paused);

  /// Plays on by `seconds` of wall time, and takes in what the log has gained. Returns whether the picture changed.
  bool advance(double seconds);

  /// A character, or one of left, right, up, down, home and end. With `shift`, a step is larger.
  void press(std::string_view key, bool shift);
  void mouse_down(const Point& place);
  /// Returns whether something is being dragged.
  bool mouse_move(const Point& place);
  void mouse_up(const Point& place);
  void zoom_at(const Point& place, double steps);
  void resize(int width, int height);
  /// Closes the help, or else drops the selection. Returns false if there was neither.
  bool dismiss();

  Image picture();
  [[nodiscard]] std::string title() const;

 private:
  enum class Drag : std::uint8_t { none, undecided, pan, scrub };

  bool press_time_key(std::string_view key, bool shift);
  bool press_field_key(std::string_view key);
  void press_view_key(std::string_view key);
  void seek(double time);
  void select_at(const Point& place);
  [[nodiscard]] Point in_layout(const Point& place) const { return place / layout_of(view_).magnification; }
  [[nodiscard]] bool is_running() const;
  [[nodiscard]] std::string status() const;

  RunLog& log_;
  Painter painter_;
  View view_;
  bool is_paused_;
  bool shows_help_ = false;
  double speed_ = 1;
  double seconds_since_growth_ = std::numeric_limits<double>::infinity();
  Drag drag_ = Drag::none;
  Point drag_place_ = Point::Zero();
};

}  // namespace riskway::render
