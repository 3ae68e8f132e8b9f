#pragma once

#include <span>
#include <string>

#include "planner/ocp/driving_scene.hpp"

namespace riskway {

/// The first thing that goes wrong with a plan.
struct CheckResult {
  Objection objection = Objection::none;
  double time = 0;          ///< s; the end of the interval in which it does
  std::string id{};         ///< of what is touched
  double impact_speed = 0;  ///< m/s, relative to an actor that is touched

  [[nodiscard]] bool passes() const { return objection == Objection::none; }
  /// Empty if it passes.
  [[nodiscard]] std::string in_words() const;
};

/// Drives a plan with the ego's true footprint, between the nodes too. All of it must be clear of what stands. For
/// `duration` it must also stay on the road, and clear of each actor's true footprint on the mean path of its likeliest
/// manoeuvre. A follower is excused.
CheckResult check_plan(const Plan& plan, double duration, const Task& task, const Surroundings& surroundings,
                       std::span<const Prediction> predictions);

/// The same for as long as it takes to stop, with time to spare. What lies beyond is the risk term's to weigh.
CheckResult check_plan(const Plan& plan, const DrivingScene& scene, std::span<const Prediction> predictions);

}  // namespace riskway
