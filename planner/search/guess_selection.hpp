#pragma once

#include <array>
#include <vector>

#include "planner/ocp/driving_scene.hpp"
#include "planner/search/guesses.hpp"

namespace riskway {

struct RankedGuess {
  Guess guess;
  double merit = 0;
};

/// The fan of simple manoeuvres, the best first.
std::vector<RankedGuess> ranked_fan(const DrivingScene& scene);
/// The first of those.
Guess best_guess(const DrivingScene& scene);

/// Decides which guesses are worth a solve beside the last plan.
class GuessSelection {
 public:
  /// Up to `count` from the fan, the most promising first. Without an incumbent that passes the safety check, they are
  /// the best on each side. Otherwise there is at most one: the best if it is already cheaper than the incumbent, or
  /// else from time to time one that goes another way. The ways take turns.
  std::vector<Guess> pick(const DrivingScene& scene, double time, const Candidate* incumbent, int count);

 private:
  /// Left of the incumbent, right of it, ahead of it and behind it.
  static constexpr int ways = 4;

  std::array<double, ways> last_tried_{-1e9, -1e9, -1e9, -1e9};  // s
  double next_look_ = 0;
  double cost_at_last_look_ = 0;
};

}  // namespace riskway
