#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "sim/metrics/encounter.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {
namespace {

/// The ego comes last.
std::vector<ObservedActor> everyone_in(const Observation& state, const Frame& frame) {
  std::vector<ObservedActor> all = state.actors;
  all.push_back(as_actor(frame.log.scenario.task.vehicle, state.ego));
  return all;
}

void draw_ways(Canvas& canvas, const Frame& frame, double from) {
  std::map<std::string, std::pair<Colour, Points>> ways;
  for (const Observation& state : frame.log.states()) {
    if (state.time < from - 1e-9 || state.time > frame.view.time + 1e-9) continue;
    for (const ObservedActor& actor : everyone_in(state, frame)) {
      auto& [colour, points] = ways[actor.id];
      colour = colour_of(actor);
      points.push_back(frame.camera.to_screen(actor.footprint.pose.position));
    }
  }
  for (const auto& [id, way] : ways)
    canvas.stroke(way.second, {way.first.faded(id == ego_id ? 1 : 0.5), id == ego_id ? 1.8 : 1});
}

/// A label goes beside its footprint, unless an earlier one is there.
void add_time_label(Canvas& canvas, const Camera& camera, const ObservedActor& actor, double time,
                    std::vector<Box>& taken) {
  const auto& [pose, shape] = actor.footprint;
  const std::string text = fmt::format("{:g} s", std::round(10 * time) / 10);
  const Font font{colour_of(actor), 11, Align::centre};
  const double width = canvas.text_width(text, font);
  const Point right(std::sin(pose.heading), std::cos(pose.heading));
  const double reach =
      camera.scale * shape.width() / 2 + 3 + (std::abs(right.x()) * width + std::abs(right.y()) * font.size) / 2;
  const Point centre = camera.to_screen(pose.position) + reach * right;
  const Box box{centre.x() - width / 2, centre.y() - font.size / 2, width, font.size};
  if (std::ranges::any_of(taken, [&](const Box& other) { return other.overlaps(box.grown(2)); })) return;
  taken.push_back(box);
  canvas.text(centre + Point(0, 4), text, font);
}

}  // namespace

void draw_history(Canvas& canvas, const Frame& frame, double from) {
  constexpr std::size_t most_labelled = 4;  // road users; with more, only the ego's times are written
  const double to = frame.view.time;
  const double step = round_distance(std::max(to - from, 0.5) / 5);
  std::vector<std::pair<double, std::vector<ObservedActor>>> moments;
  for (auto k = std::lround(std::ceil(from / step)); static_cast<double>(k) * step < to - 0.2 * step; ++k)
    moments.emplace_back(static_cast<double>(k) * step,
                         everyone_in(frame.log.state_at(static_cast<double>(k) * step), frame));
  moments.emplace_back(to, everyone_in(frame.truth, frame));

  draw_ways(canvas, frame, from);
  for (const auto& [time, all] : std::span(moments).first(moments.size() - 1)) {
    for (const ObservedActor& actor : all) {
      const Points outline = footprint_on_screen(frame.camera, actor.footprint);
      canvas.fill(outline, colour_of(actor).faded(0.1 + 0.3 * (time - from) / (to - from)));
      canvas.stroke(outline, {colour_of(actor).faded(0.7), 0.8}, true);
    }
  }
  for (const ObservedActor& actor : moments.back().second) draw_body(canvas, frame.camera, actor);
  if (!frame.view.shows(Layer::labels)) return;
  std::vector<Box> taken;
  std::ranges::reverse(moments);
  for (const auto& [time, all] : moments) add_time_label(canvas, frame.camera, all.back(), time, taken);
  for (const auto& [time, all] : moments) {
    for (const ObservedActor& actor : std::span(all).first(all.size() > most_labelled ? 0 : all.size() - 1)) {
      if (actor.speed != 0) add_time_label(canvas, frame.camera, actor, time, taken);
    }
  }
}

}  // namespace riskway::render
