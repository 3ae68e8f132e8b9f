#pragma once

#include <vector>

#include "sim/render/scene/view.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway::render {

/// What does not move: the ego's road, every lane, and their markings. All is in the world.
struct Pavement {
  std::vector<Points> patches;
  std::vector<Points> markings;
};

Pavement pavement_of(const Scenario& scenario);

void draw_pavement(Canvas& canvas, const Camera& camera, const Pavement& pavement, bool with_markings);

}  // namespace riskway::render
