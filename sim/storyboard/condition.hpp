#pragma once

#include "sim/storyboard/action.hpp"

namespace riskway::storyboard {

enum class Rule : std::uint8_t { equal, not_equal, greater, greater_or_equal, less, less_or_equal };

/// Numbers that differ only by rounding are equal. Nothing holds of NaN, which stands for what cannot be measured.
bool holds(Rule rule, const Value& left, const Value& right);

enum class DistanceKind : std::uint8_t { euclidean, longitudinal, lateral };

struct DistanceMeasure {
  DistanceKind kind = DistanceKind::euclidean;
  CoordinateSystem system = CoordinateSystem::entity;
  bool is_freespace = false;  ///< between boxes, rather than reference points
};

enum class Quantity : std::uint8_t {
  speed,
  acceleration,
  heading_error,
  travelled_distance,
  distance,
  headway,
  time_to_collision,
  others_near,  ///< how many
  // For how long the entity has been so; NaN if it is not.
  time_standing,
  time_at_end_of_road,
  time_off_road,
};

/// An area round an entity.
struct Surroundings {
  Range ahead{};               ///< m along its lane
  std::vector<Range> lanes{};  ///< counted to its left; all if there are none
  bool has_oncoming_lanes = false;
  std::vector<int> entities{};  ///< that count; all if there are none
};

/// Compares a quantity of each triggering entity, by itself or toward a target.
struct EntityCondition {
  std::vector<int> entities;
  bool needs_all = false;
  Quantity quantity = Quantity::speed;
  Rule rule = Rule::greater;
  double value = 0;
  std::vector<int> others{-1};  ///< it is enough if it holds toward one of these; -1 is no entity
  std::optional<Position> position{};
  DistanceMeasure measure{};  ///< its kind also picks a component of a speed or an acceleration
  double angle = 0;           ///< the heading from which the error is taken
  Surroundings area{};
};

struct TimeCondition {
  Rule rule = Rule::greater;
  double time = 0;
};

struct VariableCondition {
  int variable = 0;
  Rule rule = Rule::equal;
  Value value;
};

/// The first four are transitions.
enum class ElementState : std::uint8_t { started, ended, stopped, skipped, standby, running, complete };

struct StateCondition {
  int element = 0;
  ElementState state = ElementState::complete;
};

struct SignalCondition {
  std::string signal;
  std::string state;
  std::optional<SignalColour> colour{};  ///< of a light, whose states have several spellings
};

struct PhaseCondition {
  int controller = 0;
  int phase = 0;
};

/// A latched condition stays true from the first time that it is.
enum class Edge : std::uint8_t { none, rising, falling, either, latched };

struct Condition {
  std::variant<TimeCondition, EntityCondition, VariableCondition, StateCondition, SignalCondition, PhaseCondition> test;
  Edge edge = Edge::none;
  double delay = 0;
};

/// It fires when all conditions of any group hold.
using Trigger = std::vector<std::vector<Condition>>;

}  // namespace riskway::storyboard
