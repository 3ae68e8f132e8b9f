#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "planner/geometry/area.hpp"
#include "sim/scenario/behaviour.hpp"

namespace riskway {

/// What an expression can ask about a running scenario.
enum class QueryKind : std::uint8_t {
  time,
  x,
  y,
  speed,
  distance,
  ttc,
  headway,
  inside,
  happened,
  is_red,
  is_yellow,
  is_green
};

struct Query {
  QueryKind kind = QueryKind::time;
  std::array<std::string, 2> ids;
};

/// Arithmetic, comparisons and logic on parameters and queries. False is 0 and true is 1.
struct Expression {
  std::string text;     ///< as written
  std::string formula;  ///< for muParser: parameters are numbers, and query k is the variable _qk
  std::vector<Query> queries;

  static Expression constant(double value);
};

/// A polygon, or a circle if there are no corners.
struct Region {
  std::string id;
  std::vector<Eigen::Vector2d> corners;
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
  double radius = 0;

  [[nodiscard]] bool contains(const Eigen::Vector2d& point) const {
    return corners.empty() ? (point - position).norm() <= radius : polygon_contains(corners, point);
  }
};

enum class ActionKind : std::uint8_t {
  change_speed,
  change_lane,
  go_to,
  appear,
  vanish,
  switch_behaviour,
  break_rule,
  set_signal
};
inline constexpr std::array<std::string_view, 8> action_names{
    "change_speed", "change_lane", "go_to", "appear", "vanish", "switch_behaviour", "break_rule", "set_signal"};

/// In the order of Obedience's fields.
enum class RuleKind : std::uint8_t { signals, stop_signs, priority, crosswalks, speed_limits };
inline constexpr std::array<std::string_view, 5> rule_names{"signals", "stop_signs", "priority", "crosswalks",
                                                            "speed_limits"};

using PointExpression = std::array<Expression, 2>;

/// Each kind reads only some of the values. Expressions are worked out when it starts; empty ones are not given.
struct Action {
  ActionKind kind = ActionKind::change_speed;
  std::string actor;
  Expression speed;
  double acceleration = 0;  ///< m/s^2; 0 keeps the actor's
  std::string lane;
  double duration = 3;  ///< s, of a lane change
  PointExpression position;
  BehaviourKind behaviour = BehaviourKind::keep_velocity;
  std::vector<Eigen::Vector2d> waypoints;
  RuleKind rule = RuleKind::signals;
  std::string signal{};  ///< a stop line's id
  SignalColour colour = SignalColour::red;
  double held_for = 86'400;  ///< s for which it keeps that colour
};

/// Happens once, `delay` seconds after `when` is first true.
struct Event {
  std::string id;
  Expression when;
  double delay = 0;
  std::vector<Action> actions;
};

}  // namespace riskway
