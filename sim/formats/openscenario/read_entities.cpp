#include <fmt/format.h>

#include "planner/base/limits.hpp"
#include "sim/formats/openscenario/reader.hpp"

namespace riskway::openscenario {
namespace {

ActorType type_of(const Node& node) {
  using enum ActorType;
  if (node.name() != "Vehicle") return node.name() == "Pedestrian" ? pedestrian : object;
  constexpr std::array types{car, car, truck, truck, truck, truck, bus, bus, motorcycle, bicycle};
  return types.at(node.index_in("vehicleCategory", {"car", "van", "truck", "trailer", "semitrailer", "train", "tram",
                                                    "bus", "motorbike", "bicycle"}));
}

storyboard::EntityDefinition definition_of(const Node& object, std::string name) {
  constexpr Range sizes{0, 1000};        // m
  constexpr double smallest = 0.01;      // m; some objects are flat
  constexpr double fastest_walker = 10;  // m/s
  const Node size = object["BoundingBox"]["Dimensions"];
  const Node centre = object["BoundingBox"]["Center"];
  storyboard::EntityDefinition definition{
      std::move(name),
      type_of(object),
      Shape::box(std::max(smallest, size.number("length", sizes)), std::max(smallest, size.number("width", sizes))),
      {centre.number("x", {-1000, 1000}), centre.number("y", {-1000, 1000})}};
  if (definition.type == ActorType::pedestrian) definition.limits.speed = fastest_walker;
  if (!object.has("Performance")) return definition;
  const Node performance = object["Performance"];
  definition.limits = {performance.number("maxSpeed", not_negative),
                       performance.number("maxAcceleration", not_negative),
                       performance.number("maxDeceleration", not_negative)};
  return definition;
}

/// As the ego. What the file does not state, or states as no vehicle could have it, keeps riskway's default.
Vehicle vehicle_of(const Node& object, const storyboard::EntityDefinition& definition) {
  constexpr double hardest = 50;  // m/s^2
  Vehicle vehicle{definition.shape.length(), definition.shape.width()};
  const auto take = [](double& field, double value, double most) {
    if (value > 0.01 && std::isfinite(value)) field = std::min(value, most);
  };
  take(vehicle.max_speed, definition.limits.speed, max_speed);
  take(vehicle.max_acceleration, definition.limits.acceleration, hardest);
  take(vehicle.max_braking, definition.limits.deceleration, hardest);
  vehicle.wheelbase *= vehicle.length / Vehicle().length;
  double rear = 0;
  if (object.has("Axles") && object["Axles"].has("FrontAxle")) {
    const Node front = object["Axles"]["FrontAxle"];
    rear = object["Axles"]["RearAxle"].number("positionX");
    take(vehicle.wheelbase, front.number("positionX") - rear, vehicle.length);
    take(vehicle.max_steering, front.number("maxSteering"), vehicle.max_steering);
  }
  vehicle.rear_share = std::clamp(definition.centre.x() - rear, 0.0, vehicle.length / 2) / vehicle.wheelbase;
  return vehicle;
}

/// Other controllers drive only their entity, which can do without. This one brings traffic of its own.
void refuse_sumo(const Node& holder, Reader& reader) {
  for (const Node& choice : holder.all("ObjectController")) {
    const Node given = choice.choice();
    const Element controller =
        given.name() == "CatalogReference" ? reader.catalogs.written_entry(given) : given.element;
    for (const Element& file : controller.all("Properties", "File")) {
      if (file.optional_attribute("filepath").ends_with(".sumocfg"))
        throw choice.error("SUMO traffic is not supported");
    }
  }
}

std::vector<int> members_of(const Node& members, const Reader& reader) {
  members.allow({"EntityRef"});
  return reader.entities_in(members);
}

}  // namespace

void read_entities(const Node& entities, Reader& reader) {
  constexpr std::size_t most = 1000;
  entities.allow({"ScenarioObject", "EntitySelection"});
  const auto add_name = [&](const Node& node, std::vector<int> members) {
    if (node.text("name").empty()) throw node.error("the name is empty");
    if (!reader.entities.emplace(node.text("name"), std::move(members)).second)
      throw node.error("another entity has the name " + quoted_input(node.text("name")));
  };
  std::vector<storyboard::EntityDefinition>& definitions = reader.storyboard.entities;
  for (const Node& holder : entities.all("ScenarioObject")) {
    if (definitions.size() == most)
      throw holder.error(fmt::format("there are more entities than the limit of {}", most));
    std::vector<Node> parts = holder.children();
    std::erase_if(parts, [](const Node& part) { return part.name() == "ObjectController"; });
    if (parts.size() != 1) throw holder.error("it needs one vehicle, pedestrian or object");
    const Node object = reader.catalogs.entry(parts.front(), {"Vehicle", "Pedestrian", "MiscObject"});
    for (const Node& trailer : object.all("Trailer")) {
      if (!trailer.has("TrailerRef") || !trailer["TrailerRef"].text("entityRef").empty()) throw trailer.unsupported();
    }
    refuse_sumo(holder, reader);
    add_name(holder, {static_cast<int>(definitions.size())});
    definitions.push_back(definition_of(object, holder.text("name")));
    reader.vehicles.push_back(vehicle_of(object, definitions.back()));
  }
  if (definitions.empty()) throw entities.error("there is no entity to be the ego");
  for (const Node& selection : entities.all("EntitySelection"))
    add_name(selection, members_of(selection["Members"], reader));
}

}  // namespace riskway::openscenario
