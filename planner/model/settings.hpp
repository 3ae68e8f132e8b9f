#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "planner/model/observation.hpp"
#include "planner/model/user_values.hpp"

namespace riskway {

/// Weights of the cost terms. For scale: standing still costs `progress` a second.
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

struct PlannerSettings {
  std::string kind = "ocp";
  std::string solver = "auto";
  double period = 0.1;  ///< s between two plans
  Horizon horizon;
  CostWeights weights;
  double risk_half_life = 0.8;   ///< in reaction times; later risk counts less, as there is time left to avoid it
  double margin = 0.05;          ///< m added round the ego
  double margin_time = 0.012;    ///< s; times the speed, added to the margin
  double courtesy_time = 0.05;   ///< s; times the speed above a walk, added round pedestrians and bicycles
  double follower_share = 0.25;  ///< the least that counts of the risk from a vehicle right behind
  int max_iterations = 60;
  int max_solves = 4;          ///< a cycle
  double risk_limit = 0;       ///< the most encounters that a plan may expect, as a constraint; 0 for none
  double risk_budget = 0;      ///< the largest accepted probability that a plan touches anyone; 0 for none
  int audit_samples = 1024;    ///< at least; a small budget takes more, and 0 switches the audit off
  double audit_horizon = 0;    ///< s of a plan that the audit, the budget and the limit cover; 0 for all
  double rival_margin = 0.5;   ///< m that the planners `keep_out` and `paper` add round everyone
  double chance_limit = 0.01;  ///< of touching one actor at one node, for the planner `chance`

  std::uint64_t seed = 1;  ///< for a planner that draws; the loop derives it from the scenario's

  bool obey_rules = true;
  Obedience obeys{};              ///< if so, which
  bool goal_before_rules = true;  ///< whether a rule gives way to a goal's window that cannot be met lawfully
  double run_budget = 0;          ///< the largest accepted probability that the whole run touches anyone; 0 for none
  double anticipation = 0.7;      ///< from 0 to 1: how far the risk term counts on later plans to dodge late deviations
  UserTable options{};            ///< `planner.options`, which no built-in planner reads

  [[nodiscard]] bool has_budget() const { return risk_budget > 0 || run_budget > 0; }
  [[nodiscard]] bool keeps_speed_limits() const { return obey_rules && obeys.speed_limits; }

  [[nodiscard]] double audited_time() const {
    return audit_horizon > 0 ? std::min(audit_horizon, horizon.duration) : horizon.duration;
  }
};

}  // namespace riskway
