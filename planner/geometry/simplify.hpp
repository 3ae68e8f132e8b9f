#pragma once

#include <functional>
#include <span>
#include <vector>

#include "planner/geometry/outline.hpp"

namespace riskway {

/// How far the sample `k` is from a shortcut between two others.
using ShortcutError = std::function<double(std::size_t first, std::size_t last, std::size_t k)>;

/// Which of `count` samples keep all others within `tolerance`, in order (Douglas and Peucker). No shortcut spans more
/// than `longest` steps.
std::vector<std::size_t> kept_samples(std::size_t count, double tolerance, std::size_t longest,
                                      const ShortcutError& error);

/// Joins the edges that share an end into chains, and leaves out the corners that are within `tolerance` of a shortcut.
/// Edges with a radius stay as they are.
std::vector<Edge> simplified(std::span<const Edge> edges, double tolerance);

}  // namespace riskway
