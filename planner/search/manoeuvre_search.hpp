#pragma once

#include <string>
#include <vector>

#include "planner/ocp/driving_scene.hpp"
#include "planner/search/policy.hpp"

namespace riskway {

/// A drivable plan from which a solver may start.
struct Guess {
  std::string name;
  Plan plan;
  double merit = 0;
};

/// Decides which way to go, by rolling manoeuvres out and ranking them by the objective. The risk field is flat away
/// from obstacles and deep inside them, so a solver finds only the way round that its guess already takes.
class ManoeuvreSearch {
 public:
  /// The best manoeuvre that begins to each side and straight on, the best first.
  std::vector<Guess> best_on_each_side(const DrivingScene& scene);

  /// Those that may replace a solved plan: any that is cheaper already, or else the best that goes another way.
  std::vector<Guess> rivals_of(const Candidate& incumbent, const DrivingScene& scene, double time);

 private:
  /// Other ones at each call, so that the cycles together search far more finely than one can. The more
  /// seconds are at stake, the more there are.
  std::vector<Policy> next_policies(const DrivingScene& scene, double stake);

  int drawn_ = 0;
  double next_look_ = 0;
  double cost_at_last_look_ = 0;
};

}  // namespace riskway
