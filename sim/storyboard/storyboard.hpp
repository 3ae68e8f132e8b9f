#pragma once

// An OpenSCENARIO storyboard as plain data, with its parameters and catalogs worked in.

#include <map>

#include "sim/storyboard/condition.hpp"

namespace riskway::storyboard {

struct EntityDefinition {
  std::string name;
  ActorType type = ActorType::car;
  Shape shape;
  Eigen::Vector2d centre = Eigen::Vector2d::Zero();  ///< of its box, from its reference point
  DynamicLimits limits{};

  [[nodiscard]] Pose centre_pose(const Pose& reference) const {
    return {reference.to_world(centre), reference.heading};
  }
};

enum class ElementKind : std::uint8_t { storyboard, story, act, maneuver_group, maneuver, event, action };
enum class Priority : std::uint8_t { overriding, skipping, parallel };

struct StoryboardElement {
  ElementKind kind = ElementKind::storyboard;
  std::string name;  ///< an event's is unique
  int parent = -1;
  std::vector<int> children{};
  Trigger start{};  ///< without one it starts with its parent
  Trigger stop{};
  std::int64_t most_executions = 1;
  Priority priority = Priority::parallel;
  std::vector<int> actors{};               ///< of a maneuver group
  bool takes_triggering_entities = false;  ///< as further actors, from its act's start trigger
  Action action{};
};

struct InitAction {
  int entity = -1;  ///< none for a global action, unless that adds it
  Action action;
};

struct SignalPhase {
  std::string name;
  double duration = 0;
  std::vector<SignalAction> states;
};

/// It goes through its phases for ever.
struct SignalController {
  std::string name;
  double delay = 0;
  std::vector<SignalPhase> phases;
};

struct Storyboard {
  std::shared_ptr<const opendrive::RoadGraph> roads;
  std::vector<EntityDefinition> entities;
  std::vector<InitAction> init;             ///< in the order in which they can be done
  std::vector<StoryboardElement> elements;  ///< the storyboard itself is first, and a parent before its children
  std::vector<Value> variables;             ///< and parameters, at the start
  std::vector<SignalController> controllers;
  std::multimap<std::string, std::string> stop_lines;  ///< their ids, by those of the lights
  int ego = 0;
  bool is_ego_scripted = false;         ///< throughout the run
  bool waits_for_hand_over = false;     ///< whether an action activates the ego's controller
  bool leaves_speed_to_driver = false;  ///< whether no action gives the planned ego one
  double driver_speed = 0;              ///< m/s that it then wants

  /// The maneuver group that an action is in.
  [[nodiscard]] const StoryboardElement& group_of(const StoryboardElement& action) const {
    return elements[elements[elements[action.parent].parent].parent];
  }
};

}  // namespace riskway::storyboard
