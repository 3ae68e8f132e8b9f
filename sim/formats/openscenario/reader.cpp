#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {

int Reader::entity(const Node& node, const char* attribute) const {
  const std::vector<int>& found = named(entities, "entity", node, attribute);
  if (found.size() != 1) throw node.error(quoted_input(node.text(attribute)) + " must be one entity here");
  return found.front();
}

std::vector<int> Reader::entities_in(const Node& node) const {
  std::set<int> all;
  for (const Node& reference : node.all("EntityRef")) {
    const std::vector<int>& found = named(entities, "entity", reference, "entityRef");
    all.insert(found.begin(), found.end());
  }
  return {all.begin(), all.end()};
}

int Reader::variable(const Node& node) {
  if (node.gives("variableRef")) return named(variables, "variable", node, "variableRef");
  try {
    const std::string& value = node.scope->at(parameter_name(node, "parameterRef"));
    const auto [entry, is_new] = parameters.emplace(&value, static_cast<int>(storyboard.variables.size()));
    if (is_new) storyboard.variables.push_back(value_in(value));
    scopes.push_back(node.scope);
    return entry->second;
  } catch (const std::invalid_argument& error) {
    throw node.error(error.what());
  }
}

storyboard::PhaseAction Reader::phase(const Node& node) const {
  const auto index_of = [&](const auto& list, std::string_view kind, const char* attribute) {
    std::map<std::string, int> indices;
    for (int k = 0; k < std::ssize(list); ++k) indices.emplace(list[k].name, k);
    return named(indices, kind, node, attribute);
  };
  const int controller = index_of(storyboard.controllers, "signal controller", "trafficSignalControllerRef");
  return {controller, index_of(storyboard.controllers[controller].phases, "phase", "phase")};
}

std::string Reader::signal(const Node& node, const char* attribute) const {
  const std::vector<std::string>& ids = storyboard.roads->network().signal_ids;
  std::string id = node.text(attribute);
  if (std::ranges::count(ids, id) == 0) throw node.error(unknown_name("signal", id, ids));
  return id;
}

}  // namespace riskway::openscenario
