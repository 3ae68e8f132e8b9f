#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "planner/rules/path_rules.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {
namespace {

constexpr double sign_size = 8;  // the radius, in the picture's units

Points regular_polygon(const Point& centre, double radius, int sides, double first_angle) {
  Points points;
  for (int k = 0; k < sides; ++k) points.emplace_back(centre + radius * unit_vector(first_angle + 2 * pi * k / sides));
  return points;
}

/// Stripes that run along the traffic.
void draw_crosswalk(Canvas& canvas, const Camera& camera, const Polygon& corners, double heading) {
  constexpr double spacing = 1;  // m
  constexpr int most_stripes = 200;
  const Pose frame{corners.front(), heading};
  Eigen::AlignedBox2d box;
  for (const Point& corner : corners) box.extend(frame.to_local(corner));
  const int stripes = static_cast<int>(std::clamp(std::round(box.sizes().y() / spacing), 1.0, 1.0 * most_stripes));
  for (int k = 0; k < stripes; ++k) {
    const double y = box.min().y() + box.sizes().y() * (k + 0.5) / stripes;
    std::vector<double> crossings;
    for (std::size_t side = 0; side < corners.size(); ++side) {
      const Point from = frame.to_local(corners[side]);
      const Point to = frame.to_local(corners[(side + 1) % corners.size()]);
      if ((from.y() > y) != (to.y() > y))
        crossings.push_back(std::lerp(from.x(), to.x(), (y - from.y()) / (to.y() - from.y())));
    }
    std::ranges::sort(crossings);
    for (std::size_t end = 1; end < crossings.size(); end += 2) {
      const Points stripe{frame.to_world({crossings[end - 1], y}), frame.to_world({crossings[end], y})};
      canvas.band(camera.to_screen(stripe), camera.scale * box.sizes().y() / stripes / 2, theme::kerb);
    }
  }
}

double heading_over(const Map& map, int crosswalk) {
  for (std::size_t lane = 0; lane < map.lanes.size(); ++lane) {
    const std::vector<RuleMark>& marks = map.marks[lane].crosswalks;
    const auto mark = std::ranges::find(marks, crosswalk, &RuleMark::index);
    if (mark != marks.end() && map.lanes[lane].centerline.length() > 2 * (mark->stations.high - mark->stations.low))
      return map.lanes[lane].centerline.pose_at(mark->stations.low).heading;
  }
  return 0;
}

/// A signal's lamp has a place as well as a colour.
void draw_sign(Canvas& canvas, const Point& centre, LineRule rule, SignalColour colour) {
  if (rule == LineRule::signal) {
    canvas.fill(Box{centre.x() - 5, centre.y() - 12, 10, 24}.grown(1), theme::kerb, 4);
    canvas.fill(Box{centre.x() - 5, centre.y() - 12, 10, 24}, theme::panel, 3);
    for (int lamp = 0; lamp < 3; ++lamp) {
      const bool is_lit = lamp == static_cast<int>(colour);
      canvas.disk(centre + Point(0, 7.5 * (lamp - 1)), is_lit ? 3.6 : 2.4,
                  is_lit ? theme::signals.at(lamp) : theme::wall);
    }
    return;
  }
  const bool is_stop = rule == LineRule::stop;
  const Points outline = regular_polygon(centre, sign_size, is_stop ? 8 : 3, is_stop ? pi / 8 : pi / 2);
  canvas.fill(outline, is_stop ? theme::stop_sign : theme::text);
  canvas.stroke(outline, {is_stop ? theme::text : theme::stop_sign, is_stop ? 1.2 : 2.2}, true);
}

}  // namespace

void draw_rules(Canvas& canvas, const Camera& camera, const Map& map, std::span<const SignalColour> signals) {
  const double kerb = map.side == TrafficSide::right ? -1 : 1;
  for (int k = 0; k < std::ssize(map.crosswalks); ++k) {
    draw_crosswalk(canvas, camera, map.crosswalks[k].corners, heading_over(map, k));
  }
  std::vector<Point> taken;
  for (int k = 0; k < std::ssize(map.stop_lines); ++k) {
    const StopLine& line = map.stop_lines[k];
    const Pose pose = map.pose_of(line);
    const double half = map.lanes[line.lane].width / 2;
    if (!camera.sight(4 * half).contains(pose.position)) continue;
    const SignalColour colour = colour_at(signals, k);
    // A lane with a light for each direction has them side by side.
    const auto earlier = static_cast<double>(std::ranges::count(taken, pose.position));
    taken.push_back(pose.position);
    const double back = -earlier * 4 / camera.scale;
    canvas.stroke(
        camera.to_screen(Points{pose.to_world({back, half - 0.1}), pose.to_world({back, 0.1 - half})}),
        {colour == SignalColour::off ? theme::quiet_text : theme::signals.at(static_cast<std::size_t>(colour)), 2.6,
         line.rule == LineRule::yield ? 3.0 : 0.0});
    const Point beside = pose.to_world({-(14 + 26 * earlier) / camera.scale, kerb * (half + 16 / camera.scale)});
    if (camera.scale > 1.5 && map.under(beside).empty()) draw_sign(canvas, camera.to_screen(beside), line.rule, colour);
  }
}

void draw_rule_notice(Canvas& canvas, const Frame& frame) {
  const Map* map = frame.log.scenario.task.map.get();
  const Pose& ego = frame.truth.ego.pose;
  double limit = 0;
  for (const LaneSpot& spot : map->under(ego.position)) {
    if (std::cos(spot.heading - ego.heading) > 0.5) limit = std::max(limit, map->lanes[spot.lane].speed_limit);
  }
  Point corner(frame.layout.scene.right() - 16, frame.layout.scene.top + 30);
  if (limit > 0 && std::isfinite(limit)) {
    const Point centre = corner - Point(18, 0);
    canvas.disk(centre, 18, theme::stop_sign);
    canvas.disk(centre, 14.5, theme::text);
    canvas.text(centre + Point(0, 2), fmt::format("{:.1f}", limit), {theme::panel, 10, Align::centre, true});
    canvas.text(centre + Point(0, 10), "m/s", {theme::panel, 7, Align::centre});
    corner.x() -= 46;
  }
  const auto tell = [&](const std::string& text, Colour colour) {
    const Font font{colour, 12, Align::right};
    const double most = frame.layout.scene.width / 2;
    const double width = std::min(most, canvas.text_width(text, font));
    canvas.fill(Box{corner.x() - width - 8, corner.y() - 11, width + 16, 22}, theme::panel.faded(0.8), 5);
    canvas.text(corner + Point(0, 4), text, font, most);
    corner.y() += 26;
  };
  if (frame.cycle != nullptr && frame.cycle->decision.route) {
    if (const std::optional<Wait>& wait = frame.cycle->decision.route->wait) tell(wait->in_words(), theme::text);
    const std::vector<WeighedManoeuvre>& manoeuvres = frame.cycle->decision.route->manoeuvres;
    for (const WeighedManoeuvre& one : manoeuvres) {
      if (manoeuvres.size() > 1)
        tell(fmt::format("{}: {:.1f} s", one.name, one.cost()), one.is_chosen ? theme::ego : theme::quiet_text);
    }
  }
  constexpr double shown_for = 4;  // s
  for (const Violation& violation : frame.log.violations) {
    if (Range{0, shown_for}.holds(frame.view.time - violation.time + 1e-6)) tell(violation.in_words(), theme::bad);
  }
}

}  // namespace riskway::render
