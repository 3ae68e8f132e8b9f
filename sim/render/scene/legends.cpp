#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/analysis/log_queries.hpp"
#include "sim/render/canvas/heat_map.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {
namespace {

void draw_colour_scale(Canvas& canvas, const Frame& frame) {
  const Horizon& horizon = frame.log.scenario.planner.horizon;
  const std::string when =
      frame.view.ahead ? fmt::format("{:.2g} s ahead", std::round(*frame.view.ahead / horizon.step()) * horizon.step())
                       : fmt::format("mean of the next {:g} s", horizon.duration);
  const Box card{frame.layout.scene.right() - 266, frame.layout.scene.bottom() - 76, 256, 68};
  const Box bar{card.left + 12, card.top + 22, card.width - 24, 9};
  canvas.fill(card, theme::panel, 6);
  canvas.text({bar.left, card.top + 16}, fmt::format("{}, {}", frame.view.as_pmf ? "Raw PMF" : "Intensity", when),
              {theme::text, 11}, bar.width);
  canvas.text({bar.left, card.bottom() - 7},
              frame.log.has_maps ? "centres/m², as logged" : "centres/m², recomputed from the log",
              {theme::quiet_text, 10}, bar.width);
  constexpr int steps = 64;
  for (int k = 0; k < steps; ++k) {
    // Each step reaches to the end, so that no seam shows between them.
    const double from = bar.width * k / steps;
    const Colour colour = heat_colour((k + 0.5) / steps);
    canvas.fill(Box{bar.left + from, bar.top, bar.width - from, bar.height}, {colour.dark, colour.light});
  }
  for (int decade = faintest_decade; decade <= brightest_decade; ++decade) {
    const double x = bar.left + bar.width * (decade - faintest_decade) / (brightest_decade - faintest_decade);
    canvas.fill(Box{x - 0.5, bar.bottom(), 1, 3}, theme::quiet_text);
    Font font{theme::quiet_text, 10, Align::centre};
    if (decade == faintest_decade) font.align = Align::left;
    if (decade == brightest_decade) font.align = Align::right;
    canvas.text({x, bar.bottom() + 15},
                decade < -2 ? fmt::format("1e{}", decade) : fmt::format("{:g}", std::pow(10, decade)), font);
  }
}

void draw_scale_bar(Canvas& canvas, const Frame& frame) {
  const double metres = round_distance(150 / frame.camera.scale);
  const Point start(18, frame.layout.scene.bottom() - 16);
  const Point end = start + Point(metres * frame.camera.scale, 0);
  canvas.fill(Box{10, start.y() - 20, end.x() - start.x() + 16, 28}, theme::panel, 6);
  canvas.stroke(Points{start - Point(0, 4), start, end, end - Point(0, 4)}, {theme::text, 1.3});
  canvas.text((start + end) / 2 - Point(0, 6), fmt::format("{:g} m", metres), {theme::text, 11, Align::centre});
}

struct Notice {
  std::string text;
  Colour colour;
};

std::vector<Notice> notices_of(const Frame& frame, bool is_running) {
  constexpr double event_shown_for = 2;  // s
  const RunLog& log = frame.log;
  std::vector<Notice> notices;
  if (!log.summary && !is_running) {
    notices.push_back(
        {fmt::format("The log has no end: it is shown up to its last whole cycle, at {:.1f} s", log.end_time()),
         theme::notice});
  }
  if (frame.cycle != nullptr && !frame.cycle->decision.fallback_reason.empty()) {
    notices.push_back({"Fallback: " + frame.cycle->decision.fallback_reason, theme::bad});
  }
  if (const std::string why = frame.cycle != nullptr ? why_no_route(frame.cycle->decision) : ""; !why.empty()) {
    notices.push_back({"No route: " + why, theme::bad});
  }
  for (const auto& [event, time] : log.events) {
    if (frame.view.time < time - 1e-6 || frame.view.time > time + event_shown_for) continue;
    notices.push_back({fmt::format("Event at {:.1f} s: {}", time, event), theme::notice});
  }
  if (!frame.field.approximated.empty() && frame.view.shows(Layer::field)) {
    notices.push_back({fmt::format("Only the logged outline, as a Gaussian, is shown for: {}",
                                   fmt::join(frame.field.approximated, ", ")),
                       theme::quiet_text});
  }
  if (frame.view.shows(Layer::perceived) && !log.scenario.sensor.is_perfect()) {
    notices.push_back({"Green outlines: as perceived. Dim actors: unseen.", theme::quiet_text});
  }
  if (frame.view.shows(Layer::perceived) && (log.scenario.sensor.has_blind_spots() || log.scenario.sensor.range > 0))
    notices.push_back({"Teal: what the sensor covers", theme::sight});
  if (frame.view.shows(Layer::field) && frame.field.hidden) {
    const double risk = frame.cycle->audit.value_or(Audit()).hidden;
    notices.push_back(
        {"Violet: people may be hidden" +
             (risk > 0 ? fmt::format("; {:.2g} % that one steps out too late to stop for", 100 * risk) : ""),
         theme::hidden});
  }
  return notices;
}

}  // namespace

void draw_scales(Canvas& canvas, const Frame& frame) {
  draw_scale_bar(canvas, frame);
  if (frame.view.shows(Layer::field)) draw_colour_scale(canvas, frame);
}

void draw_notices(Canvas& canvas, const Frame& frame, bool is_running) {
  const Box& scene = frame.layout.scene;
  double top = scene.top + 8;
  for (const auto& [text, colour] : notices_of(frame, is_running)) {
    const Font font{colour, 12};
    const double width = std::min(canvas.text_width(text, font), scene.width - 40);
    canvas.fill(Box{10, top, width + 16, 22}, theme::panel, 5);
    canvas.text({18, top + 15}, text, font, width + 1);
    top += 26;
  }
}

}  // namespace riskway::render
