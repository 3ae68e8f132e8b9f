#pragma once

#include <functional>
#include <span>
#include <string>

#include "planner/model/observation.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/task.hpp"

namespace riskway {

inline constexpr std::string_view leaves_the_road = "leaves the road";

/// Drives the first `duration` seconds of `plan` with the ego's true footprint, between the nodes too. It must stay on
/// the road and clear of each actor's true footprint on the mean path of its likeliest manoeuvre.
/// Returns what goes wrong first, in words, or nothing if the plan passes.
std::string objection_to(const Plan& plan, double duration, const Task& task, std::span<const Prediction> predictions,
                         const std::function<bool(const Prediction&)>& is_excused = {});

}  // namespace riskway
