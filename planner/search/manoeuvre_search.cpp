#include "planner/search/manoeuvre_search.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>

#include "planner/base/kronecker.hpp"
#include "planner/ocp/driving_ocp.hpp"

namespace riskway {
namespace {

constexpr double no_bound = std::numeric_limits<double>::infinity();
constexpr double least_draws = 24;
constexpr double draws_per_second = 48;  // that is at stake
constexpr double most_draws = 400;

/// Lines across the road, each at five paces.
void add_lane_policies(const DrivingScene& scene, std::vector<Policy>& policies) {
  const double width = scene.task.vehicle.width;
  const CorridorPlace<double> place =
      scene.reference.corridor->locate(scene.ego.pose.position, scene.reference.ego_station);
  std::vector<double> offsets{0};
  for (const double side : {1.0, -1.0}) {
    const double room = std::min((side > 0 ? place.left - place.offset : place.right + place.offset) - 0.75 * width,
                                 std::max(4 * width, 0.3 * scene.task.cruise_speed * scene.settings.horizon.duration));
    const int count = std::min(5, static_cast<int>(std::round(room / (0.6 * width))));
    for (int k = 1; k <= count; ++k) offsets.push_back(side * room * k / count);
  }
  for (const double offset : offsets) {
    for (const auto& [pace, braking_share] : {std::pair(1.0, 0.5), {0.65, 0.4}, {0.3, 0.5}, {0, 1}, {1.3, 0.5}})
      policies.push_back({{Phase{.offset = offset, .pace = pace}}, braking_share});
    if (scene.task.vehicle.max_reverse_speed > 0) policies.push_back({{Phase{.offset = offset, .pace = -1}}});
  }
}

/// Point number `index` of a Kronecker sequence, which fills the policies' six dimensions evenly.
Policy drawn_policy(int index, double horizon, bool moves_sideways) {
  const auto phase = [&](int first_axis, double widest_veer) {
    const auto draw = [&](int k) { return kronecker(index, first_axis + k); };
    const double aside = 2 * draw(0) - 1;
    // Half of them keep their speed, which loses the least time.
    return Phase{.veer = widest_veer * aside * (0.3 + 0.7 * std::abs(aside)),
                 .pace = std::clamp(2.2 * draw(1) - 0.1, 0.0, draw(1) > 0.9 ? 1.2 : 1.0),
                 .duration = 0.7 * horizon * draw(2)};
  };
  return {{phase(0, (moves_sideways ? 180 : 110) * degree), phase(3, 70 * degree)}, 1, index % 3 > 0};
}

/// Where a plan gets farthest from the incumbent, it is left of it (1), right (2), ahead (3) or behind (4). It goes
/// the same way (0) if it stays within a body's width and length of it. `to_body` turns a direction at each node into
/// those units.
int way_of(const Plan& plan, const Plan& incumbent, std::span<const Eigen::Matrix2d> to_body) {
  Eigen::Array2d farthest(0, 0);
  for (std::size_t k = 0; k < plan.states.size(); ++k) {
    const Eigen::Array2d apart = to_body[k] * (plan.states[k].pose.position - incumbent.states[k].pose.position);
    farthest = (apart.abs() > farthest.abs()).select(apart, farthest);
  }
  if (std::abs(farthest.y()) > 1) return farthest.y() > 0 ? 1 : 2;
  if (std::abs(farthest.x()) > 1) return farthest.x() > 0 ? 3 : 4;
  return 0;
}

/// The best roll-out of each group, or one without a plan where all are above the group's bound. By branch and bound,
/// most merits are given up early.
template <std::size_t Groups, class GroupOf>
std::array<Guess, Groups> best_of_each(const DrivingScene& scene, std::span<const Policy> policies,
                                       const std::array<double, Groups>& bounds, const GroupOf& group_of) {
  const Vehicle& vehicle = scene.task.vehicle;
  const Horizon& horizon = scene.settings.horizon;
  const DrivingOcp problem(scene);
  std::array<std::atomic<double>, Groups> least;
  std::ranges::copy(bounds, least.begin());
  std::vector<std::pair<int, Guess>> rolled(policies.size());
  tbb::parallel_for(std::size_t{0}, policies.size(), [&](std::size_t k) {
    auto& [group, guess] = rolled[k];
    guess.plan = roll_out(policies[k], vehicle, scene.reference, scene.room, scene.ego, horizon);
    std::atomic<double>& bound = least.at(group = group_of(policies[k], guess.plan));
    guess.merit = problem.merit(guess.plan, DrivingOcp::rough_comfort_share, bound);
    for (double known = bound; guess.merit < known && !bound.compare_exchange_weak(known, guess.merit);) continue;
  });
  std::array<Guess, Groups> best;
  for (std::size_t k = 0; k < rolled.size(); ++k) {
    auto& [group, guess] = rolled[k];
    if (guess.merit <= least.at(group) && best.at(group).name.empty())
      best.at(group) = {policies[k].name(), std::move(guess.plan), guess.merit};
  }
  return best;
}

std::vector<Guess> in_order(std::span<Guess> guesses) {
  std::vector<Guess> found;
  for (Guess& guess : guesses) {
    if (!guess.name.empty()) found.push_back(std::move(guess));
  }
  std::ranges::stable_sort(found, {}, &Guess::merit);
  return found;
}

}  // namespace

std::vector<Policy> ManoeuvreSearch::next_policies(const DrivingScene& scene, double stake) {
  std::vector<Policy> policies;
  if (scene.reference.corridor->has_edges()) {
    add_lane_policies(scene, policies);
    return policies;
  }
  policies = {{}, {{Phase{.pace = 0}}}};
  if (scene.task.vehicle.max_reverse_speed > 0) policies.push_back({{Phase{.pace = -1}}});
  const double count = std::min(least_draws + draws_per_second * stake, most_draws);
  for (int k = 0; k < count; ++k)
    policies.push_back(drawn_policy(++drawn_, scene.settings.horizon.duration, scene.task.vehicle.moves_sideways()));
  return policies;
}

std::vector<Guess> ManoeuvreSearch::best_on_each_side(const DrivingScene& scene) {
  std::array best = best_of_each(scene, next_policies(scene, scene.settings.horizon.duration),
                                 std::array{no_bound, no_bound, no_bound},
                                 [](const Policy& policy, const Plan& /*plan*/) { return policy.side() + 1; });
  return in_order(best);
}

std::vector<Guess> ManoeuvreSearch::rivals_of(const Candidate& incumbent, const DrivingScene& scene, double time) {
  constexpr double negligible = 0.05;  // s
  // Along a lane the manoeuvres are always the same, so it pays to look only now and then, or when the cost leaps.
  const bool is_on_lane = scene.reference.corridor->has_edges();
  const double look_period = is_on_lane ? 0.2 : 0.1;  // s
  constexpr double sudden_growth = 1.3;
  const double cost = incumbent.cost();
  const bool has_grown = cost > sudden_growth * cost_at_last_look_;
  cost_at_last_look_ = std::min(cost, cost_at_last_look_);
  if (cost < negligible || (time < next_look_ && !has_grown)) return {};
  cost_at_last_look_ = cost;
  next_look_ = time + look_period - scene.settings.period / 2;

  const Eigen::DiagonalMatrix<double, 2> in_bodies(1 / scene.task.vehicle.length, 1 / scene.task.vehicle.width);
  std::vector<Eigen::Matrix2d> to_body;
  to_body.reserve(incumbent.plan.states.size());
  for (const VehicleState& state : incumbent.plan.states)
    to_body.emplace_back(in_bodies * state.pose.rotation().transpose());
  // A manoeuvre that hits something outright is seldom saved by a solve, and takes the longest one.
  const double hopeless = is_on_lane ? cost + 15 : 2 * cost + 0.5;
  std::array best =
      best_of_each(scene, next_policies(scene, cost), std::array{cost, hopeless, hopeless, hopeless, hopeless},
                   [&](const Policy& /*policy*/, const Plan& plan) { return way_of(plan, incumbent.plan, to_body); });
  std::vector<Guess> rivals = in_order(best);
  rivals.resize(std::min<std::size_t>(rivals.size(), has_grown ? 2 : 1));
  return rivals;
}

}  // namespace riskway
