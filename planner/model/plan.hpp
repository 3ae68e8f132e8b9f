#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "planner/model/observation.hpp"
#include "planner/model/solve_status.hpp"
#include "planner/model/user_values.hpp"
#include "planner/model/vehicle.hpp"

namespace riskway {

/// A motion from now on: `controls[k]` is held for `step` seconds and leads from `states[k]` to `states[k + 1]`.
struct Plan {
  double step = 0;
  std::vector<VehicleState> states;
  std::vector<Control> controls;

  /// The mean control between two times. Past the plan's end, speed and steering are held.
  [[nodiscard]] Control mean_control(double from, double to) const;
};

/// The plan that holds `policy(node, state)` from each node to the next, as far as the vehicle's limits allow.
template <class Policy>
Plan roll_out(const Vehicle& vehicle, const VehicleState& start, const Horizon& horizon, const Policy& policy) {
  Plan plan{horizon.step(), {start}, {}};
  plan.states.reserve(horizon.nodes());
  plan.controls.reserve(horizon.intervals);
  for (int node = 0; node < horizon.intervals; ++node) {
    const VehicleState state = plan.states.back();
    plan.controls.push_back(feasible_control(vehicle, state, policy(node, state), plan.step));
    plan.states.push_back(advance(vehicle, state, plan.controls.back(), plan.step));
  }
  return plan;
}

/// What is left of `last` after `elapsed` seconds, driven from the present state.
Plan continued(const Plan& last, double elapsed, const Vehicle& vehicle, const VehicleState& ego,
               const Horizon& horizon);

struct NamedCost {
  std::string name;
  double value = 0;
};

double sum_of(std::span<const NamedCost> costs);

struct ActorProbability {
  std::string actor_id;
  double probability = 0;
};

/// The probability that a plan touches anyone before it ends or reaches the goal, counted on sampled futures.
struct Audit {
  double probability = 0;
  double lower = 0;  ///< of the 95 % confidence interval
  double upper = 0;
  int samples = 0;
  double harm = 0;  ///< the expected contacts, each halved for every reaction time that it lies ahead
  std::vector<ActorProbability> actors{};  ///< those that were touched, the likeliest first
  double hidden = 0;  ///< apart from all that, the probability that someone hidden steps out too late to stop for
};

/// What a run has risked so far, as it was driven.
struct RunRisk {
  double probability = 0;  ///< of a contact; its mean over many runs is the share that should collide
  double harm = 0;         ///< the same for the injury risk
  double at_rest = 0;      ///< the part of `probability` that came upon an ego that stood
};

/// A limit that a plan runs against, from one time ahead to another (s).
struct ActiveConstraint {
  std::string name;
  double from = 0;
  double to = 0;
};

/// Why a plan may not be driven.
struct Objection {
  enum class Kind : std::uint8_t {
    unsolved,
    not_finite,
    leaves_road,
    touches_obstacle,
    touches_actor,
    unknown,  ///< of one that was read from a log, which keeps only the message
  };
  Kind kind = Kind::unknown;
  std::string message{};    ///< it goes on from "the plan ..."
  double impact_speed = 0;  ///< m/s, relative to an actor that is touched
};

inline bool is_of_kind(const std::optional<Objection>& objection, Objection::Kind kind) {
  return objection && objection->kind == kind;
}

/// One attempt at a plan, kept so that a decision can be explained.
struct Candidate {
  std::string guess;  ///< where the solver started
  std::string solver;
  std::optional<SolveStatus> status;  ///< why the solver stopped; nothing for a plan that was sampled
  int iterations = 0;
  std::vector<NamedCost> costs;
  std::optional<Objection> objection;
  Plan plan;
  std::vector<ActiveConstraint> active{};
  std::optional<Audit> audit{};  ///< on the sample that was used to choose

  [[nodiscard]] double cost() const { return sum_of(costs); }
  [[nodiscard]] bool is_solved() const { return !status || status == SolveStatus::converged; }
  [[nodiscard]] std::string_view status_name() const { return status ? name_of(*status) : sampled_name; }

  static constexpr std::string_view sampled_name = "sampled";
};

enum class RouteStatus : std::uint8_t {
  found,
  blocked,       ///< something stands across the only way
  unreachable,   ///< the fixed obstacles, or the road's edges, leave no way that the vehicle can drive
  search_limit,  ///< the search gave up
};
inline constexpr std::array<std::string_view, 4> route_status_names{"found", "blocked", "unreachable", "search_limit"};

/// A stretch of a route that is driven without a stop.
struct RouteLeg {
  std::vector<Eigen::Vector2d> points;  ///< of the rear axle, in the order of driving
  bool is_reverse = false;
};

enum class WaitReason : std::uint8_t { signal, stop_sign, priority, crosswalk };
inline constexpr std::array<std::string_view, 4> wait_reason_names{"signal", "stop_sign", "priority", "crosswalk"};

/// A place on the route that a rule does not let the ego pass for now.
struct Wait {
  WaitReason reason = WaitReason::signal;
  std::string id;  ///< of the stop line, the crosswalk, or the lane that it gives way to
  Pose pose;

  [[nodiscard]] std::string in_words() const;
};

/// The best manoeuvre of one kind, as it was rolled out along the lanes.
struct WeighedManoeuvre {
  std::string name;
  std::vector<NamedCost> costs;  ///< s
  bool is_chosen = false;

  [[nodiscard]] double cost() const { return sum_of(costs); }
};

/// The way that a planner means to take, beyond its horizon too.
struct RouteReport {
  RouteStatus status = RouteStatus::found;
  std::string blocked_by{};  ///< the id of the actor or obstacle in the way, if one is known
  /// As far as a way is known. It is the same object for as long as the route does not change, and may be null.
  std::shared_ptr<const std::vector<RouteLeg>> legs{};
  std::optional<Wait> wait{};
  std::vector<WeighedManoeuvre> manoeuvres{};  ///< the cheapest first; none off the lanes

  /// Why there is no route, in words; empty if there is one.
  [[nodiscard]] std::string why_not() const;
};

/// A planner's answer for one cycle.
struct Decision {
  Plan plan;
  std::string fallback_reason;  ///< empty unless no candidate passed the safety check and the plan is a last resort
  std::vector<Candidate> candidates;
  int chosen = -1;  ///< index of the candidate that became the plan, if one did
  /// The encounters expected in the plan's first second. If the planner leaves it out, the pipeline works it out.
  std::optional<double> risk{};
  double solver_seconds = 0;
  std::optional<bool> within_budget{};   ///< by the sample that was used to choose; nothing without a budget
  double risk_level = 1;                 ///< how a budget has scaled the price of risk
  std::optional<RouteReport> route{};    ///< nothing from a planner that has no notion of one
  std::optional<double> budget_spent{};  ///< of a run's budget, with this plan; the loop works it out
  UserTable info{};                      ///< for the log; the report plots its numbers
  Indicator indicator = Indicator::none;

  /// Infinite if no candidate is chosen.
  [[nodiscard]] double chosen_cost() const;
};

}  // namespace riskway
