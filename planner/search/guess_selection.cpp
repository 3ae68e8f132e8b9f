#include "planner/search/guess_selection.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <bitset>
#include <cmath>
#include <limits>

#include "planner/ocp/driving_ocp.hpp"

namespace riskway {
namespace {

/// Below this cost nothing hinders the ego, so no other way is worth a solve.
constexpr double unhindered_cost = 0.02;

/// Where a guess gets farthest from the incumbent, it is left of it (0), right (1), ahead (2) or behind (3). It goes
/// the same way (-1) if it stays within a body's width and length of it. `to_body` turns a direction at each node into
/// those units.
int way_of(const Plan& guess, const Plan& incumbent, std::span<const Eigen::Matrix2d> to_body) {
  Eigen::Array2d farthest(0, 0);
  for (std::size_t k = 0; k < guess.states.size(); ++k) {
    const Eigen::Array2d apart = to_body[k] * (guess.states[k].pose.position - incumbent.states[k].pose.position);
    farthest = (apart.abs() > farthest.abs()).select(apart, farthest);
  }
  if (std::abs(farthest.y()) > 1) return farthest.y() > 0 ? 0 : 1;
  if (std::abs(farthest.x()) > 1) return farthest.x() > 0 ? 2 : 3;
  return -1;
}

constexpr double no_bound = std::numeric_limits<double>::infinity();

double merit_of(const DrivingScene& scene, const Guess& guess, double bound) {
  DrivingOcp problem(scene);
  return problem.merit(problem.start_from(guess.plan), DrivingOcp::usually_smoothed_away, bound);
}

template <class Merit>
std::vector<RankedGuess> ranked(const DrivingScene& scene, const Merit& merit) {
  const std::vector<Aim> aims = fan_of_aims(scene.task, scene.reference, scene.ego, scene.settings.horizon);
  std::vector<RankedGuess> fan(aims.size());
  tbb::parallel_for(std::size_t{0}, aims.size(), [&](std::size_t k) {
    fan[k].guess = head_for(aims[k], scene.task.vehicle, scene.reference, scene.ego, scene.settings.horizon);
    fan[k].merit = merit(fan[k].guess);
  });
  std::ranges::stable_sort(fan, {}, &RankedGuess::merit);
  return fan;
}

/// The best guess of each group, the best first. A group whose guesses all have merits above its bound has none. By
/// branch and bound, most merits are given up early.
template <std::size_t Groups, class GroupOf>
std::vector<RankedGuess> best_of_each(const DrivingScene& scene, const std::array<double, Groups>& bounds,
                                      const GroupOf& group_of) {
  std::array<std::atomic<double>, Groups> least;
  std::ranges::copy(bounds, least.begin());
  std::vector<RankedGuess> fan = ranked(scene, [&](const Guess& guess) {
    std::atomic<double>& bound = least.at(group_of(guess));
    const double merit = merit_of(scene, guess, bound);
    for (double known = bound; merit < known && !bound.compare_exchange_weak(known, merit);) continue;
    return merit;
  });
  std::vector<RankedGuess> best;
  std::bitset<Groups> is_found;
  for (RankedGuess& one : fan) {
    const std::size_t group = group_of(one.guess);
    if (is_found[group] || one.merit > bounds.at(group)) continue;
    is_found.set(group);
    best.push_back(std::move(one));
  }
  return best;
}

std::vector<Guess> best_on_each_side(const DrivingScene& scene, int count) {
  std::vector<Guess> picked;
  const auto side_of = [](const Guess& guess) { return guess.side + 1; };
  for (RankedGuess& one : best_of_each(scene, std::array{no_bound, no_bound, no_bound}, side_of)) {
    if (std::ssize(picked) < count) picked.push_back(std::move(one.guess));
  }
  return picked;
}

}  // namespace

std::vector<RankedGuess> ranked_fan(const DrivingScene& scene) {
  return ranked(scene, [&](const Guess& guess) { return merit_of(scene, guess, no_bound); });
}

Guess best_guess(const DrivingScene& scene) {
  return best_of_each(scene, std::array{no_bound}, [](const Guess& /*guess*/) { return 0; }).front().guess;
}

std::vector<Guess> GuessSelection::pick(const DrivingScene& scene, double time, const Candidate* incumbent, int count) {
  constexpr double look_period = 0.2;  // s
  constexpr double sudden_growth = 1.3;
  if (count <= 0) return {};
  if (incumbent == nullptr) return best_on_each_side(scene, count);
  const double cost = incumbent->cost();
  const bool has_grown = cost > sudden_growth * cost_at_last_look_;
  cost_at_last_look_ = std::min(cost, cost_at_last_look_);
  if (cost < unhindered_cost || (time < next_look_ && !has_grown)) return {};
  cost_at_last_look_ = cost;
  next_look_ = time + look_period - scene.settings.period / 2;

  // A guess that hits something outright is seldom saved by a solve, and takes the longest one.
  const double hopeless = cost + scene.settings.weights.risk / 20;
  const Eigen::DiagonalMatrix<double, 2> in_bodies(1 / scene.task.vehicle.length, 1 / scene.task.vehicle.width);
  std::vector<Eigen::Matrix2d> to_body;
  to_body.reserve(incumbent->plan.states.size());
  for (const VehicleState& state : incumbent->plan.states)
    to_body.emplace_back(in_bodies * state.pose.rotation().transpose());
  const auto way_from_incumbent = [&](const Guess& guess) { return way_of(guess.plan, incumbent->plan, to_body); };
  const std::vector<RankedGuess> fan = best_of_each(scene, std::array{cost, hopeless, hopeless, hopeless, hopeless},
                                                    [&](const Guess& guess) { return way_from_incumbent(guess) + 1; });
  if (fan.empty()) return {};
  std::array<const Guess*, ways> best{};
  std::vector<int> order;
  for (const RankedGuess& one : fan) {
    const int way = way_from_incumbent(one.guess);
    if (way < 0) continue;
    best.at(way) = &one.guess;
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
