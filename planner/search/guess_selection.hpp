#pragma once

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

/// The plan that further guesses have to beat.
struct Incumbent {
  const Plan* plan = nullptr;  ///< none if the last plan fails the safety check
  double cost = 0;
  bool is_stale = false;
  bool is_bold_turn = false;  ///< whether only guesses that get further may go another way
};

/// Up to `count` guesses from the fan that are worth a solve, the most promising first. A guess that is already cheaper
/// than the incumbent always is. As a solve improves on its guess, a stale incumbent also meets the best guess on each
/// side that goes another way.
std::vector<Guess> pick_alternatives(const DrivingScene& scene, const Incumbent& incumbent, int count);

}  // namespace riskway
