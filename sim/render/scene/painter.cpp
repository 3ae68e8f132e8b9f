#include "sim/render/scene/painter.hpp"

#include <fmt/format.h>

#include <cmath>

#include "sim/render/canvas/theme.hpp"

namespace riskway::render {

void Painter::draw_field(Canvas& canvas, const View& view, const Camera& camera, const CycleField& field) {
  // One time is cheap enough to show sharply.
  const double cell = (view.ahead ? 1 / layout_of(view).magnification : 1.5) / camera.scale;
  const std::tuple key(field.cycle, view.ahead, view.as_pmf, cell);
  if (key != heat_key_ || !heat_area_.contains(camera.sight())) {
    const FieldRaster raster =
        rasterise(field.predictions, view.ahead, view.as_pmf, camera.sight(20 / camera.scale), cell);
    heat_key_ = key;
    heat_area_ = raster.area();
    heat_ = heat_image(raster, canvas.theme());
  }
  const Point corner = camera.to_screen(Point(heat_area_.corner(Eigen::AlignedBox2d::TopLeft)));
  const Point size = heat_area_.sizes() * camera.scale;
  canvas.image(heat_, {corner.x(), corner.y(), size.x(), size.y()});
}

Frame Painter::frame_of(const View& view) {
  const int cycle = log_.cycle_at(view.time);
  return {log_,
          view,
          layout_of(view),
          camera_of(log_, view),
          log_.state_at(view.time),
          cycle < 0 ? nullptr : &log_.cycles[cycle],
          fields_.at(cycle)};
}

void Painter::draw_ground(Canvas& canvas, const Frame& frame) {
  const View& view = frame.view;
  canvas.clip(frame.layout.scene);
  canvas.fill(frame.layout.scene.grown(1), theme::ground);
  draw_pavement(canvas, frame.camera, pavement_, view.shows(Layer::lanes));
  draw_places(canvas, frame);
  if (view.shows(Layer::field)) draw_hidden_users(canvas, frame);
  if (view.shows(Layer::field)) draw_field(canvas, view, frame.camera, frame.field);
  const std::optional<RouteReport> route = frame.cycle != nullptr ? frame.cycle->decision.route : std::nullopt;
  walls_.draw(canvas, frame.camera, frame.layout.magnification, route ? route->blocked_by : "");
  if (view.shows(Layer::perceived)) draw_sight(canvas, frame);
  draw_rules(canvas, frame.camera, *log_.scenario.task.map,
             frame.cycle != nullptr ? frame.cycle->observation.signals : std::span<const SignalColour>());
  draw_goal(canvas, frame);
}

void Painter::draw(Canvas& canvas, const View& view, const Playback& playback) {
  const Frame frame = frame_of(view);
  canvas.fill(whole_box(view).grown(1), theme::panel);
  draw_ground(canvas, frame);
  draw_traffic(canvas, frame);
  draw_labels(canvas, frame);
  draw_scales(canvas, frame);
  draw_notices(canvas, frame, playback.is_running);
  draw_rule_notice(canvas, frame);
  canvas.reset_clip();
  draw_panels(canvas, frame, playback.status, timeline_end(playback.is_running));
}

void Painter::draw_strip(Canvas& canvas, View view, std::span<const double> times, bool is_whole) {
  constexpr double gap = 8;
  const double footer = view.shows(Layer::field) ? 76 : 36;
  const Box all = whole_box(view);
  const auto count = static_cast<int>(times.size());
  // So many columns make a panel about twice as wide as it is high.
  const int rows =
      std::clamp(static_cast<int>(std::lround(std::sqrt(2 * count * (all.height - footer) / all.width))), 1, count);
  const int columns = (count + rows - 1) / rows;
  const Point pitch((all.width - gap) / columns, (all.height - footer - gap) / std::ceil(1.0 * count / columns));
  const double zoom = view.zoom;
  canvas.fill(all.grown(1), theme::panel);
  for (int k = 0; k < count; ++k) {
    const int row = k / columns;
    const Box box{gap + pitch.x() * (k % columns), gap + pitch.y() * row, pitch.x() - gap, pitch.y() - gap};
    view.time = times[k];
    view.panel = box;
    if (is_whole) frame_whole_run(log_, view);
    if (is_whole) view.zoom *= zoom;
    const Frame frame = frame_of(view);
    draw_ground(canvas, frame);
    draw_traffic(canvas, frame);
    canvas.fill(Box{box.left, box.top, 58, 22}, theme::panel);
    canvas.text({box.left + 29, box.top + 16}, fmt::format("{:.1f} s", view.time), {theme::text, 13, Align::centre});
    canvas.reset_clip();
    canvas.stroke(box.corners(), {theme::kerb, 1}, true);
  }
  Frame last = frame_of(view);
  last.layout.scene = {all.left, all.top, all.width, all.height + 4};
  draw_scales(canvas, last);
}

void Painter::draw_trail(Canvas& canvas, View view, double from) {
  const double zoom = view.zoom;
  view.panel = whole_box(view);
  view.hidden.set(static_cast<std::size_t>(Layer::field));
  frame_whole_run(log_, view);
  view.zoom *= zoom;
  const Frame frame = frame_of(view);
  draw_ground(canvas, frame);
  draw_history(canvas, frame, from);
  draw_scales(canvas, frame);
  canvas.reset_clip();
}

Image Painter::image(const View& view) {
  Canvas canvas(view.width, view.height, layout_of(view).magnification, Canvas::Kind::raster, view.theme);
  draw(canvas, view);
  return canvas.pixels();
}

}  // namespace riskway::render
