#pragma once

// The parts of reading a scenario. All of them throw InputError.

#include "planner/model/vehicle.hpp"
#include "sim/formats/openscenario/catalogs.hpp"
#include "sim/storyboard/places.hpp"

namespace riskway::openscenario {

/// What has been read so far, and the names by which later parts refer to it.
struct Reader {
  Catalogs catalogs;
  int minor_version = 0;
  bool is_carla = false;         ///< the dialect of its scenario_runner, whose positions have y, t and angles mirrored
  bool keeps_to_limits = false;  ///< where an action has no followingMode
  storyboard::Storyboard storyboard{};
  std::vector<Vehicle> vehicles{};                     ///< for each entity
  std::map<std::string, std::vector<int>> entities{};  ///< and selections of them
  std::map<std::string, int> roads{};
  std::map<std::string, int> variables{};
  std::map<const std::string*, int> parameters{};  ///< as variables, by their values in `scopes`
  std::vector<std::shared_ptr<const Scope>> scopes{};
  std::set<std::string> passed_over{};  ///< the names of elements that cannot change any motion
  std::set<std::string> criteria{};     ///< CARLA's conditions that are only for its own report
  int depth = 0;                        ///< of positions within positions
  std::size_t trajectories = 0;
  int element = 0;  ///< the one of the storyboard that is being read

  [[nodiscard]] double leftward() const { return is_carla ? -1 : 1; }
  [[nodiscard]] int entity(const Node& node, const char* attribute = "entityRef") const;
  /// Those of the node's <EntityRef> children.
  [[nodiscard]] std::vector<int> entities_in(const Node& node) const;
  /// The one that a `variableRef` or a `parameterRef` names.
  int variable(const Node& node);
  [[nodiscard]] storyboard::PhaseAction phase(const Node& node) const;
  /// Refuses the id of a signal that the road does not have.
  [[nodiscard]] std::string signal(const Node& node, const char* attribute) const;
};

/// What a map has for the name in an attribute.
template <class Map>
const auto& named(const Map& map, std::string_view kind, const Node& node, const char* attribute) {
  const std::string name = node.text(attribute);
  if (const auto found = map.find(name); found != map.end()) return found->second;
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.push_back(entry.first);
  throw node.error(unknown_name(kind, name, names));
}

void read_entities(const Node& entities, Reader& reader);

/// Takes the element that holds one kind of position.
storyboard::Position read_position(const Node& holder, Reader& reader);
/// These take the element itself, or a reference to it.
std::shared_ptr<const storyboard::Waypoints> read_route(const Node& node, Reader& reader);
std::shared_ptr<const storyboard::Trajectory> read_trajectory(const Node& node, Reader& reader,
                                                              bool needs_times = false);

storyboard::CoordinateSystem coordinate_system_of(const Node& node);
/// Takes a <PrivateAction>, a <GlobalAction> or a <UserDefinedAction>.
storyboard::Action read_action(const Node& node, Reader& reader);
storyboard::SignalAction read_signal_state(const Node& node, const std::string& signal, const Reader& reader);

storyboard::Trigger read_trigger(const Node& node, Reader& reader);
/// The one element that a <StoryboardElementStateCondition> names.
int element_named_by(const Node& condition, const Reader& reader);

/// Reads Init and the stories.
void read_storyboard(const Node& node, Reader& reader);

}  // namespace riskway::openscenario
