#pragma once

#include <span>

#include "planner/geometry/outline.hpp"
#include "planner/model/observation.hpp"

namespace riskway {

/// Whether a ray from `eye` meets any part of `target` within `range`, and before any other of `actors` or any wall.
bool is_visible(const ObservedActor& target, std::span<const ObservedActor> actors, const Eigen::Vector2d& eye,
                double range, const Outline& walls = Outline());

}  // namespace riskway
