#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "planner/model/observation.hpp"
#include "planner/model/user_values.hpp"

namespace riskway {

/// Weights of the cost terms. At 1 they are in seconds, and `risk` is the price of a contact of severity 1.
struct CostWeights {
  double risk = 300;
  double progress = 1;
  double lane = 1;
  double comfort = 1;
};

inline constexpr std::array<std::string_view, 3> solver_names{"auto", "riccati", "ipopt"};

/// The rules that a driver keeps.
struct Obedience {
  bool signals = true;
  bool stop_signs = true;
  bool priority = true;
  bool crosswalks = true;
  bool speed_limits = true;
};

/// How the optimal control problem is solved.
struct SolveSettings {
  std::string solver = "auto";
  int max_iterations = 60;
  int max_solves = 4;  ///< a cycle
};

/// How predictions become the risk term.
struct AvoidanceSettings {
  double risk_half_life = 0;     ///< in reaction times, or 0 for the usual; later risk can still be avoided
  double anticipation = 0.8;     ///< from 0 to 1: how far the risk term counts on later plans to dodge late deviations
  double margin = 0.05;          ///< m; half of it is the least gap to what stands
  double margin_time = 0.012;    ///< s; times the speed, added to the room that is left anything
  double courtesy_time = 0.05;   ///< s; the same on top, round pedestrians and bicycles
  double follower_share = 0.25;  ///< the chance that a vehicle which gains from behind does not brake
};

/// Bounds on the risk. Each is 0 for none.
struct BudgetSettings {
  double encounters = 0;  ///< the most that a plan may expect, as a constraint
  double plan = 0;        ///< the largest accepted probability that a plan touches anyone
  double run = 0;         ///< the same for the whole run
};

struct AuditSettings {
  int samples = 1024;  ///< at least; a small budget takes more, and 0 switches the audit off
  double horizon = 0;  ///< s of a plan that the audit and the budgets cover; 0 for all
};

struct RuleSettings {
  bool obey = true;
  Obedience obeys{};       ///< if so, which
  bool goal_first = true;  ///< whether a rule gives way to a goal's window that cannot be met lawfully
};

struct BaselineSettings {
  double margin = 0.5;         ///< m that the planners `keep_out` and `paper` add round everyone
  double chance_limit = 0.01;  ///< of touching one actor at one node, for the planner `chance`
};

enum class Controls : std::uint8_t { all, longitudinal };
inline constexpr std::array<std::string_view, 2> controls_names{"all", "longitudinal"};

struct PlannerSettings {
  std::string kind = "ocp";
  double period = 0.1;  ///< s between two plans
  Horizon horizon{};
  std::uint64_t seed = 1;  ///< for a planner that draws; the loop derives it from the scenario's

  RuleSettings rules{};
  AvoidanceSettings avoidance{};
  CostWeights weights{};
  SolveSettings solve{};
  BudgetSettings budget{};
  AuditSettings audit{};
  BaselineSettings baselines{};
  UserTable options{};  ///< `planner.options`, which no built-in planner reads
  Controls controls = Controls::all;
  bool keep_lane = false;
  double deadline = 0;        ///< s of wall time for a cycle; 0 for none
  double latency_factor = 0;  ///< on the computing time, by which an answer acts later

  [[nodiscard]] bool has_budget() const { return budget.plan > 0 || budget.run > 0; }
  [[nodiscard]] bool keeps_speed_limits() const { return rules.obey && rules.obeys.speed_limits; }

  /// The numbers in a control that a caller gives.
  [[nodiscard]] int control_size_for(const Vehicle& vehicle) const {
    return controls == Controls::longitudinal ? 1 : control_size(vehicle);
  }

  [[nodiscard]] double audited_time() const {
    return audit.horizon > 0 ? std::min(audit.horizon, horizon.duration) : horizon.duration;
  }
};

}  // namespace riskway
