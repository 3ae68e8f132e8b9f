#pragma once

#include <span>
#include <string>

#include "planner/ocp/driving_scene.hpp"

namespace riskway {

/// Drives a plan with the ego's true footprint, between the nodes too. All of it must be clear of what stands. For
/// `duration` it must also stay on the road, and clear of each actor's true footprint on the mean path of its likeliest
/// manoeuvre. A follower is excused. Returns the first thing that goes wrong.
std::optional<Objection> check_plan(const Plan& plan, double duration, const Task& task,
                                    const Surroundings& surroundings, std::span<const Prediction> predictions,
                                    double least_gap = 0);

/// The same for as long as it takes to stop, with time to spare. What lies beyond is the risk term's to weigh.
std::optional<Objection> check_plan(const Plan& plan, const DrivingScene& scene,
                                    std::span<const Prediction> predictions);

}  // namespace riskway
