#pragma once

#include "sim/render/scene/view.hpp"

namespace riskway::render {

/// Draws a scenario before any run, with coordinates and the lanes' ids. At a zoom of 1 all of it is in sight. Without
/// a task, it is only a map.
void draw_overview(Canvas& canvas, const Scenario& scenario, bool has_task, const View& view);

}  // namespace riskway::render
