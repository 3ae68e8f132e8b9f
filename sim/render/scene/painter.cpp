#include "sim/render/scene/painter.hpp"

#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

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
    heat_ = heat_image(raster);
  }
  const Point corner = camera.to_screen(Point(heat_area_.corner(Eigen::AlignedBox2d::TopLeft)));
  const Point size = heat_area_.sizes() * camera.scale;
  canvas.image(heat_, {corner.x(), corner.y(), size.x(), size.y()});
}

void Painter::draw(Canvas& canvas, const View& view, const Playback& playback) {
  const int cycle = log_.cycle_at(view.time);
  const Frame frame{log_,
                    view,
                    layout_of(view),
                    camera_of(log_, view),
                    log_.state_at(view.time),
                    cycle < 0 ? nullptr : &log_.cycles[cycle],
                    fields_.at(cycle)};
  canvas.fill(Box{0, 0, frame.layout.title.width, frame.layout.timeline.bottom()}.grown(1), theme::panel);
  canvas.clip(frame.layout.scene);
  canvas.fill(frame.layout.scene.grown(1), theme::ground);
  draw_pavement(canvas, frame.camera, pavement_, view.shows(Layer::lanes));
  draw_places(canvas, frame);
  if (view.shows(Layer::field)) draw_hidden_users(canvas, frame);
  if (view.shows(Layer::field)) draw_field(canvas, view, frame.camera, frame.field);
  const std::optional<RouteReport> route = frame.cycle != nullptr ? frame.cycle->decision.route : std::nullopt;
  walls_.draw(canvas, frame.camera, frame.layout.magnification, route ? route->blocked_by : "");
  draw_rules(canvas, frame);
  draw_goal(canvas, frame);
  draw_traffic(canvas, frame);
  draw_labels(canvas, frame);
  draw_legends(canvas, frame, playback.is_running);
  draw_rule_notice(canvas, frame);
  canvas.reset_clip();
  draw_panels(canvas, frame, playback.status, timeline_end(playback.is_running));
}

Image Painter::image(const View& view) {
  Canvas canvas(view.width, view.height, layout_of(view).magnification);
  draw(canvas, view);
  return canvas.pixels();
}

}  // namespace riskway::render
