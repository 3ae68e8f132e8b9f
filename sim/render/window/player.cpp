#include "sim/render/window/player.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "sim/render/canvas/theme.hpp"

namespace riskway::render {
namespace {

void draw_help(Canvas& canvas, const View& view) {
  std::vector<std::pair<std::string, std::string>> entries{{"Space", "pause or play"},
                                                           {"← →", "one cycle; with Shift, ten"},
                                                           {"Home End", "to the start, to the end"},
                                                           {"↑ ↓", "faster, slower"},
                                                           {"Timeline", "click or drag to scrub"},
                                                           {"Wheel + -", "zoom"},
                                                           {"Drag", "pan"},
                                                           {"F", "follow the ego"},
                                                           {"W", "the whole run"},
                                                           {"Click", "an actor's share of the risk"},
                                                           {"Q", "close"},
                                                           {", .", "the field earlier, later in the horizon"},
                                                           {"A", "the field for all the horizon at once"},
                                                           {"P", "the raw PMF instead of the fitted map"},
                                                           {"H", "this help"}};
  for (std::size_t k = 0; k < layer_names.size(); ++k) {
    entries.emplace_back(std::to_string(k + 1), fmt::format("{} {}", view.hidden[k] ? "show" : "hide", layer_names[k]));
  }
  constexpr int rows = 12;
  const Point centre = layout_of(view).scene.centre();
  const Box card{centre.x() - 350, centre.y() - 130, 700, 260};
  canvas.fill(card.grown(1), theme::marking, 9);
  canvas.fill(card, theme::panel, 8);
  for (int k = 0; k < std::ssize(entries); ++k) {
    const int column = k / rows;
    const Point place(card.left + 110 + 280 * column, card.top + 26 + 20 * (k % rows));
    canvas.text(place, entries[k].first, {theme::ego, 13, Align::right, true});
    canvas.text(place + Point(14, 0), entries[k].second, {theme::text, 13});
  }
}

}  // namespace

Player::Player(RunLog& log, View view, bool is_paused)
    : log_(log), painter_(log), view_(std::move(view)), is_paused_(is_paused) {}

bool Player::is_running() const {
  constexpr double patience = 3;  // s; a log that stays as it is for longer is taken to be from a stopped run
  return !log_.summary && seconds_since_growth_ < patience;
}

bool Player::advance(double seconds) {
  const double time = view_.time;
  const bool was_running = is_running();
  const bool has_grown = !log_.summary && log_.read_more();
  seconds_since_growth_ = has_grown ? 0 : seconds_since_growth_ + seconds;
  if (!is_paused_ && drag_ != Drag::scrub) seek(time + speed_ * seconds);
  return has_grown || view_.time != time || was_running != is_running();
}

void Player::seek(double time) { view_.time = std::clamp(time, 0.0, log_.end_time()); }

void Player::press(std::string_view key, bool shift) {
  if (!press_time_key(key, shift) && !press_field_key(key)) press_view_key(key);
}

bool Player::press_time_key(std::string_view key, bool shift) {
  if (key == " ") {
    const bool starts_again = view_.time >= log_.end_time() && !is_running();
    if (starts_again) seek(0);
    is_paused_ = !is_paused_ && !starts_again;
  } else if (key == "left" || key == "right") {
    const double period = log_.scenario.planner.period;
    const double cycles = view_.time / period;
    const double stride = shift ? 10 : 1;
    seek(period * (key == "left" ? std::ceil(cycles - 1e-3) - stride : std::floor(cycles + 1e-3) + stride));
    is_paused_ = true;
  } else if (key == "home" || key == "end") {
    seek(key == "home" ? 0 : log_.end_time());
  } else if (key == "up" || key == "down") {
    speed_ = std::clamp(speed_ * (key == "up" ? 2 : 0.5), 1.0 / 16, 16.0);
  } else {
    return false;
  }
  return true;
}

bool Player::press_field_key(std::string_view key) {
  const Horizon& horizon = log_.scenario.planner.horizon;
  if (key == "," || key == ".") {
    const double step = key == "," ? -horizon.step() : horizon.step();
    view_.ahead = view_.ahead ? std::clamp(*view_.ahead + step, 0.0, horizon.duration) : 0;
  } else if (key == "a") {
    view_.ahead = view_.ahead ? std::nullopt : std::optional(horizon.duration / 2);
  } else if (key == "p") {
    view_.as_pmf = !view_.as_pmf;
  } else {
    return false;
  }
  return true;
}

void Player::press_view_key(std::string_view key) {
  const Layout layout = layout_of(view_);
  if (key == "+" || key == "=" || key == "-") {
    zoom_at(layout.scene.centre() * layout.magnification, key == "-" ? -1 : 1);
  } else if (key == "f") {
    view_.centre = view_.centre ? std::nullopt : std::optional(camera_of(log_, view_).centre);
  } else if (key == "w") {
    frame_whole_run(log_, view_);
  } else if (key == "h" || key == "?") {
    shows_help_ = !shows_help_;
  } else if (key.size() == 1 && key[0] >= '1' && key[0] - '1' < std::ssize(layer_names)) {
    view_.hidden.flip(key[0] - '1');
  }
}

bool Player::dismiss() { return std::exchange(shows_help_, false) || !std::exchange(view_.selected_actor, {}).empty(); }

void Player::mouse_down(const Point& place) {
  const Layout layout = layout_of(view_);
  drag_place_ = in_layout(place);
  drag_ = layout.scene.contains(drag_place_) ? Drag::undecided : Drag::none;
  if (drag_place_.y() >= layout.timeline.top) drag_ = Drag::scrub;
  mouse_move(place);
}

bool Player::mouse_move(const Point& place) {
  constexpr double click_slack = 4;
  const Point now = in_layout(place);
  if (drag_ == Drag::undecided && (now - drag_place_).norm() > click_slack) drag_ = Drag::pan;
  if (drag_ == Drag::pan) {
    const Camera camera = camera_of(log_, view_);
    view_.centre = camera.centre + camera.to_world(drag_place_) - camera.to_world(now);
    drag_place_ = now;
  } else if (drag_ == Drag::scrub) {
    const Box timeline = layout_of(view_).timeline;
    seek((now.x() - timeline.left) / timeline.width * painter_.timeline_end(is_running()));
  }
  return drag_ != Drag::none;
}

void Player::mouse_up(const Point& place) {
  if (std::exchange(drag_, Drag::none) == Drag::undecided) select_at(in_layout(place));
}

void Player::select_at(const Point& place) {
  const Camera camera = camera_of(log_, view_);
  const Footprint pointer{{camera.to_world(place)}, {}};
  double nearest = 12 / camera.scale;
  view_.selected_actor.clear();
  for (const ObservedActor& actor : log_.state_at(view_.time).actors) {
    const double gap = clearance(pointer, actor.footprint);
    if (gap >= nearest) continue;
    nearest = gap;
    view_.selected_actor = actor.id;
  }
}

void Player::zoom_at(const Point& place, double steps) {
  const Point pivot = camera_of(log_, view_).to_world(in_layout(place));
  view_.zoom = std::clamp(view_.zoom * std::pow(1.25, steps), least_zoom, most_zoom);
  if (view_.centre) *view_.centre += pivot - camera_of(log_, view_).to_world(in_layout(place));
}

void Player::resize(int width, int height) {
  view_.width = std::max(width, 16);
  view_.height = std::max(height, 16);
}

std::string Player::status() const {
  return fmt::format("{}{} at {:g}x", is_running() ? "live, " : "", is_paused_ ? "paused" : "playing", speed_);
}

Image Player::picture() {
  Canvas canvas(view_.width, view_.height, layout_of(view_).magnification);
  painter_.draw(canvas, view_, {status() + " · H for help", is_running()});
  if (shows_help_) draw_help(canvas, view_);
  return canvas.pixels();
}

std::string Player::title() const {
  return fmt::format("{} - {:.1f} s, {}{}{} - riskway", log_.scenario.name, view_.time, status(),
                     view_.selected_actor.empty() ? "" : ", showing ", view_.selected_actor);
}

}  // namespace riskway::render
