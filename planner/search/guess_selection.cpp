#include "planner/search/guess_selection.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "planner/ocp/driving_ocp.hpp"

namespace riskway {
namespace {

/// Below this cost nothing hinders the ego, so no other way is worth a solve.
constexpr double unhindered_cost = 0.02;

/// Where a guess gets farthest from the incumbent, it is left of it (0), right (1), ahead (2) or behind (3). It goes
/// the same way (-1) if it stays within a body's width and length of it.
int way_of(const Plan& guess, const Plan& incumbent, const Vehicle& vehicle) {
  Eigen::Array2d farthest(0, 0);
  for (std::size_t k = 0; k < guess.states.size(); ++k) {
    const Eigen::Array2d apart = incumbent.states[k].pose.to_local(guess.states[k].pose.position).array() /
                                 Eigen::Array2d(vehicle.length, vehicle.width);
    farthest = (apart.abs() > farthest.abs()).select(apart, farthest);
  }
  if (std::abs(farthest.y()) > 1) return farthest.y() > 0 ? 0 : 1;
  if (std::abs(farthest.x()) > 1) return farthest.x() > 0 ? 2 : 3;
  return -1;
}

std::vector<Guess> best_on_each_side(std::vector<RankedGuess> fan, int count) {
  std::vector<Guess> picked;
  for (RankedGuess& ranked : fan) {
    const bool is_new = std::ranges::find(picked, ranked.guess.side, &Guess::side) == picked.end();
    if (is_new && std::ssize(picked) < count) picked.push_back(std::move(ranked.guess));
  }
  return picked;
}

}  // namespace

std::vector<RankedGuess> ranked_fan(const DrivingScene& scene) {
  const std::vector<Aim> aims = fan_of_aims(scene.task, scene.reference, scene.ego, scene.settings.horizon);
  std::vector<RankedGuess> fan(aims.size());
  tbb::parallel_for(std::size_t{0}, aims.size(), [&](std::size_t k) {
    fan[k].guess = head_for(aims[k], scene.task.vehicle, scene.reference, scene.ego, scene.settings.horizon);
    DrivingOcp problem(scene);
    const double merit = problem.merit(problem.start_from(fan[k].guess.plan));
    fan[k].merit = std::isfinite(merit) ? merit : std::numeric_limits<double>::max();
  });
  std::ranges::stable_sort(fan, {}, &RankedGuess::merit);
  return fan;
}

std::vector<Guess> GuessSelection::pick(const DrivingScene& scene, double time, const Candidate* incumbent, int count) {
  constexpr double look_period = 0.2;  // s
  constexpr double sudden_growth = 1.3;
  if (count <= 0) return {};
  if (incumbent == nullptr) return best_on_each_side(ranked_fan(scene), count);
  const double cost = incumbent->cost();
  const bool has_grown = cost > sudden_growth * cost_at_last_look_;
  cost_at_last_look_ = std::min(cost, cost_at_last_look_);
  if (cost < unhindered_cost || (time < next_look_ && !has_grown)) return {};
  cost_at_last_look_ = cost;
  next_look_ = time + look_period - scene.settings.period / 2;

  std::vector<RankedGuess> fan = ranked_fan(scene);
  // A guess that hits something outright is seldom saved by a solve, and takes the longest one.
  const double hopeless = cost + scene.settings.weights.risk / 20;
  std::array<const Guess*, ways> best{};
  std::vector<int> order;
  for (const RankedGuess& ranked : fan) {
    const int way = way_of(ranked.guess.plan, incumbent->plan, scene.task.vehicle);
    if (ranked.merit > hopeless || way < 0 || best.at(way) != nullptr) continue;
    best.at(way) = &ranked.guess;
    order.push_back(way);
  }
  std::vector<Guess> picked;
  if (fan.front().merit < cost) picked.push_back(fan.front().guess);
  if (!has_grown) std::ranges::stable_sort(order, {}, [&](int way) { return last_tried_.at(way); });
  for (const int way : order) {
    if (std::ssize(picked) >= std::min(count, has_grown ? 2 : 1)) break;
    last_tried_.at(way) = time;
    if (best.at(way) != &fan.front().guess || fan.front().merit >= cost) picked.push_back(*best.at(way));
  }
  return picked;
}

}  // namespace riskway
