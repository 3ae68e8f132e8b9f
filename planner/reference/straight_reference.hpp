#pragma once

#include <optional>
#include <string_view>

#include "planner/reference/reference.hpp"

namespace riskway {

/// The id of the first thing that is within `gap` of the body on a straight line, if anything is.
std::optional<std::string_view> first_in_line(const Surroundings& surroundings, const Vehicle& vehicle,
                                              const Eigen::Vector2d& from, const Eigen::Vector2d& to, double gap);

/// The line from the ego to the goal, if that is all the route that it needs: the line is free, and there is room to
/// turn onto it. An ego that follows a path keeps to that until it faces the goal, with room to spare.
std::optional<Reference> straight_reference(const Task& task, const DrivingStyle& style, const Observation& observation,
                                            const Surroundings& surroundings, bool follows_path);

}  // namespace riskway
