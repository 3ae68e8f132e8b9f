#pragma once

// The parts of a picture. Painter puts them together.

#include <string>
#include <vector>

#include "sim/analysis/cycle_field.hpp"
#include "sim/render/scene/view.hpp"

namespace riskway::render {

/// All that one picture is drawn from.
struct Frame {
  const RunLog& log;
  const View& view;
  Layout layout;
  Camera camera;
  Observation truth;
  const LoggedCycle* cycle;  ///< null if the log has none
  const CycleField& field;
};

/// A risk cost below this plays no part in a decision, and is not shown.
inline constexpr double least_shown_risk = 1e-3;

/// The distance of 1, 2 or 5 times a power of ten that is nearest below `most` (m).
double round_distance(double most);

/// Under the field: a grid where there is no road, the regions, and a goal's areas.
void draw_places(Canvas& canvas, const Frame& frame);
/// Under the field too: where people may be hidden.
void draw_hidden_users(Canvas& canvas, const Frame& frame);
/// Over the walls: what a limited sensor covers, a lidar's returns, and the obstacles that the ego has not seen yet.
void draw_sight(Canvas& canvas, const Frame& frame);
/// Over the field: crosswalks, and stop lines with their signs and lights.
void draw_rules(Canvas& canvas, const Camera& camera, const Map& map, std::span<const SignalColour> signals);
/// Over the field and the walls: the goal's circle, with its heading and its via points.
void draw_goal(Canvas& canvas, const Frame& frame);
/// Over those: the route, trails, plans, actors and the ego.
void draw_traffic(Canvas& canvas, const Frame& frame);
/// The actors' names and the plan's times, where they cover the least.
void draw_labels(Canvas& canvas, const Frame& frame);
/// The colour scale and the scale bar.
void draw_scales(Canvas& canvas, const Frame& frame);
void draw_notices(Canvas& canvas, const Frame& frame, bool is_running);
/// Instead of the traffic: everyone's way from the time `from` to the frame's, with their footprints at even times.
void draw_history(Canvas& canvas, const Frame& frame, double from);
/// The speed limit, what the ego waits for, and the rules that it has just broken.
void draw_rule_notice(Canvas& canvas, const Frame& frame);
/// The title above the scene, and the figures and the timeline below it.
void draw_panels(Canvas& canvas, const Frame& frame, const std::string& status, double timeline_end);

Colour colour_of(const ObservedActor& actor);
Points footprint_on_screen(const Camera& camera, const Footprint& footprint);
void draw_body(Canvas& canvas, const Camera& camera, const ObservedActor& actor);

/// The nodes of a plan that are about whole seconds ahead. Their dots show the speed, which the path alone does not.
std::vector<std::size_t> second_nodes(const Plan& plan);

/// How a candidate's path, and its entry in the panel, are drawn.
Pen pen_of(const Candidate& candidate, bool is_chosen);

}  // namespace riskway::render
