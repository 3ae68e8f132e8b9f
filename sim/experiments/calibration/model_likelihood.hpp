#pragma once

// How likely a motion model makes what recorded road users did.

#include "planner/prediction/motion_model.hpp"
#include "sim/experiments/calibration/recorded_moments.hpp"

namespace riskway {

/// A recorded moment, with all worked out that no fitted number changes.
struct FitCase {
  struct Later {
    int ahead = 0;
    double time = 0;
    /// Where the actor then is in its own frame, and then along and across each course. It is blurred.
    std::array<Eigen::Vector2d, 1 + max_courses> places{};
    /// Likewise, where keeping its speed on the likeliest course would take it.
    std::array<Eigen::Vector2d, 1 + max_courses> expected{};
    double usual_miss = 1;  ///< m from there; far beyond this, a miss is rare

    [[nodiscard]] double miss(const Ways& open) const {
      const int frame = 1 + open.courses.front().rank;
      return (places.at(frame) - expected.at(frame)).norm();
    }
  };

  FitCase(const Subject& subject, double now, const MotionModel& model, const Place& place, double duration);

  ObservedActor actor;
  Ways ways;
  std::vector<Later> later;
  int actor_number = 0;
  int file_number = 0;
};

/// Those of each actor that has any.
std::vector<std::vector<FitCase>> fit_cases(const Scenario& scenario, const MotionModels& models, Half half,
                                            double spacing);

/// The density of a manoeuvre's position in its frame (1/m^2), with a normal error of `blur` added. The motion is
/// linear, and so normal, but for standing still, which is approximated.
double manoeuvre_density(const ManoeuvreModel& manoeuvre, double time, const Eigen::Vector2d& place, double blur);

/// Summed over a case's later samples.
struct CaseScore {
  double log_likelihood = 0;  ///< a faint floor keeps a tracking fault from ruling a fit
  /// The penalised weighted likelihood, w(y) log p(y) - E_p[w] + w(y) (Pelenis 2014). The weight w grows with the miss,
  /// and yet the true density has the best mean score.
  double score = 0;
  double weight = 0;
};

CaseScore score_of(const MotionModel& model, const FitCase& one);

}  // namespace riskway
