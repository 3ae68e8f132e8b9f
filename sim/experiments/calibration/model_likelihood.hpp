#pragma once

// How likely a motion model makes what recorded road users did.

#include "planner/prediction/motion_model.hpp"
#include "sim/experiments/calibration/recorded_moments.hpp"

namespace riskway {

/// A recorded moment, with all worked out that no fitted number changes.
struct FitCase {
  struct Later {
    double time = 0;
    /// Where the actor then is in its own frame, and then along and across each course. It is blurred.
    std::array<Eigen::Vector2d, 1 + max_courses> places{};
  };

  FitCase(const RecordedMoment& moment, const MotionModel& model, const Scenario& scenario);

  ObservedActor actor;
  Ways ways;
  std::vector<Later> later;
  int actor_number = 0;
  int file_number = 0;
};

/// The density of a manoeuvre's position in its frame (1/m^2), with a normal error of `blur` added. The motion is
/// linear, and so normal, but for standing still, which is approximated.
double manoeuvre_density(const ManoeuvreModel& manoeuvre, double time, Eigen::Vector2d place, double blur);

/// Summed over its later samples. A faint floor keeps a tracking fault from ruling a fit.
double log_likelihood(const MotionModel& model, const FitCase& one);

}  // namespace riskway
