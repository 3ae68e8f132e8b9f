#include "planner/search/guess_selection.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "planner/ocp/driving_ocp.hpp"

namespace riskway {
namespace {

/// The largest distance between two plans at the same time.
double separation(const Plan& a, const Plan& b) {
  double largest = 0;
  for (std::size_t k = 0; k < a.states.size(); ++k) {
    largest = std::max(largest, (a.states[k].pose.position - b.states[k].pose.position).norm());
  }
  return largest;
}

double way_of(const Plan& plan) {
  double way = 0;
  for (const VehicleState& state : plan.states) way += state.speed * plan.step;
  return way;
}

}  // namespace

std::vector<RankedGuess> ranked_fan(const DrivingScene& scene) {
  const std::vector<Aim> aims = fan_of_aims(scene.task, scene.route, scene.ego, scene.settings.horizon);
  std::vector<RankedGuess> fan(aims.size());
  tbb::parallel_for(std::size_t{0}, aims.size(), [&](std::size_t k) {
    fan[k].guess = head_for(aims[k], scene.task.vehicle, scene.route, scene.ego, scene.settings.horizon);
    DrivingOcp problem(scene);
    const double merit = problem.merit(problem.start_from(fan[k].guess.plan));
    fan[k].merit = std::isfinite(merit) ? merit : std::numeric_limits<double>::max();
  });
  std::ranges::stable_sort(fan, {}, &RankedGuess::merit);
  return fan;
}

std::vector<Guess> pick_alternatives(const DrivingScene& scene, const Incumbent& incumbent, int count) {
  // A guess that hits something outright is seldom saved by a solve, and takes the longest one.
  const double hopeless = incumbent.cost + scene.settings.weights.risk / 20;
  std::vector<Guess> picked;
  if (count <= 0) return picked;
  for (RankedGuess& ranked : ranked_fan(scene)) {
    const Guess& guess = ranked.guess;
    if (std::ranges::find(picked, guess.side, &Guess::side) != picked.end()) continue;
    if (incumbent.plan != nullptr && ranked.merit >= incumbent.cost) {
      if (!incumbent.is_stale || ranked.merit > hopeless) break;
      if (separation(guess.plan, *incumbent.plan) < scene.task.vehicle.width) continue;
      if (incumbent.is_bold_turn && way_of(guess.plan) < way_of(*incumbent.plan) + scene.task.vehicle.length) continue;
    }
    picked.push_back(std::move(ranked.guess));
    if (std::ssize(picked) == count) break;
  }
  return picked;
}

}  // namespace riskway
