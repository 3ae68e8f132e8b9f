#include <fmt/format.h>

#include "sim/log/json.hpp"
#include "sim/scenario/keys.hpp"

namespace riskway {
namespace {

Json field_json(const NumberField& field) { return file_value(field); }
Json field_json(const TextField& field) { return *field.value; }
Json field_json(const Eigen::Vector2d* point) { return {point->x(), point->y()}; }

template <class Integer>
Json field_json(const IntegerField<Integer>& field) {
  return *field.value;
}

Json field_json(const bool* truth) { return *truth; }
Json field_json(const ChoiceField& field) { return field.names[*field.index]; }
Json field_json(const std::vector<double>* numbers) { return *numbers; }
Json field_json(const std::vector<std::string>* ids) { return *ids; }
Json field_json(const Expression* expression) { return expression->text; }
Json field_json(const PointExpression* point) {
  return (*point)[0].text.empty() ? Json() : Json::array({(*point)[0].text, (*point)[1].text});
}

Json field_json(const PointsField& field) { return points_json(*field.value); }

Json field_json(const Track* track) {
  Json rows = Json::array();
  for (const TrackPoint& point : *track) {
    rows.push_back({point.time, point.position.x(), point.position.y()});
    if (point.heading) rows.back().push_back(*point.heading / degree);
  }
  return rows;
}

/// Without the empty values, which stand for keys that are not given.
Json settings_json(const std::vector<Setting>& settings) {
  Json json;
  for (const Setting& setting : settings) {
    Json value = std::visit([](const auto& field) { return field_json(field); }, setting.field);
    const bool is_empty = value.is_string() ? value.get_ref<std::string&>().empty() : value.empty();
    if (!is_empty) at_dotted_key(json, setting.key) = std::move(value);
  }
  return json;
}

Json actor_json(const Actor& actor) {
  ActorEntry entry{actor.id, actor.type, {}, actor.shape.length(), actor.shape.width(), actor.behaviour, actor.present};
  entry.mass = actor.mass;
  if (const auto* steady = std::get_if<ConstantVelocity>(&actor.motion)) {
    entry.motion = *steady;
  } else {
    entry.track = std::get<Track>(actor.motion);
    entry.behaviour.kind = BehaviourKind::replay;
  }
  if (entry.behaviour.cruise_speed < 0) entry.behaviour.cruise_speed = entry.motion.speed;
  Json json = settings_json(settings_of(entry));
  if (!entry.track.empty()) {
    for (const char* key : {"position", "heading_deg", "speed", "cruise_speed", "acceleration", "idm"}) json.erase(key);
  }
  if (entry.behaviour.kind != BehaviourKind::idm) {
    for (const char* key : {"changes_lanes", "mobil", "turn_share"}) json.erase(key);
    if (entry.behaviour.kind != BehaviourKind::planner) json.erase("obeys");
  }
  if (entry.behaviour.kind != BehaviourKind::orca) json.erase("orca");
  if (!traits_of(entry.behaviour.kind).reacts && entry.behaviour.sees_ego) json.erase("sees_ego");
  if (auto source = actor.occupancy) json["occupancy"] = settings_json(settings_of(*source));
  return json;
}

Json event_json(Event& event) {
  Json json = settings_json(settings_of(event));
  for (Action& action : event.actions) {
    json["action"].push_back(settings_json(settings_of(action)));
    if (action.acceleration == 0) json["action"].back().erase("acceleration");
  }
  return json;
}

Json signal_json(SignalCycle& signal) {
  if (signal.phases.empty()) return nullptr;
  Json json{{"offset", signal.offset}};
  for (SignalPhase& phase : signal.phases) json["phases"].push_back(settings_json(settings_of(phase)));
  return json;
}

Json region_json(Region& region) {
  if (region.corners.empty()) return settings_json(settings_of(region));
  return {{"id", region.id}, {"corners", points_json(region.corners)}};
}

void add_area(const Area* area, Json& json) {
  if (area == nullptr) return;
  for (const Polygon& polygon : area->polygons()) json["area"].push_back(points_json(polygon));
  json["area_tolerance"] = area->tolerance();
}

Json road_json(Route& road) {
  Json json = settings_json(settings_of(road));
  add_area(road.area(), json);
  if (!road.speed_limits.empty()) json["speed_limits"] = road.speed_limits;  // null where there is none
  for (const LaneStretch& stretch : road.path) json["path"].push_back({stretch.lane, stretch.from, stretch.to});
  return json;
}

Json window_json(const GoalWindow& window) {
  Json json{{"time", {window.time.low, window.time.high}}};
  if (std::isfinite(window.speed.low)) json["speed"] = {window.speed.low, window.speed.high};
  if (std::isfinite(window.heading.low)) json["heading"] = {window.heading.low, window.heading.high};
  add_area(window.area.get(), json);
  return json;
}

/// The keys of a TaskEntry, as far as they apply, and without the rounding that their conversion left.
void add_task_entry(const Task& task, Json& json) {
  const auto tidy = [](double value) { return std::stod(fmt::format("{:.11f}", value)) + 0.0; };
  if (const auto [low, high] = task.goal.heading; std::isfinite(high - low)) {
    json["goal"]["heading_deg"] = tidy((low + high) / 2 / degree);
    json["goal"]["heading_tolerance_deg"] = tidy((high - low) / 2 / degree);
  }
  if (std::isfinite(task.goal.max_speed)) json["goal"]["max_speed"] = task.goal.max_speed;
  if (task.vehicle.turns_on_the_spot()) return;
  json["ego"]["vehicle"]["rear_overhang"] = tidy(task.vehicle.length / 2 - task.vehicle.centre_offset());
}

Json expectation_json(const Expectation& expectation) {
  if (expectation.equals) return std::visit([](const auto& value) { return Json(value); }, *expectation.equals);
  if (!expectation.one_of.empty()) return expectation.one_of;
  Json bounds;
  if (expectation.above) bounds["above"] = *expectation.above;
  if (expectation.below) bounds["below"] = *expectation.below;
  return bounds;
}

}  // namespace

Json points_json(const std::vector<Eigen::Vector2d>& points) {
  Json list = Json::array();
  for (const Eigen::Vector2d& point : points) list.push_back(field_json(&point));
  return list;
}

Json scenario_json(const Scenario& scenario) {
  Scenario bound = scenario;  // settings point into what they describe
  Json json = settings_json(all_settings(bound));
  if (bound.task.route) json["road"] = road_json(*bound.task.route);
  json["ego"]["vehicle"]["rear_share"] = scenario.task.vehicle.rear_share;
  add_task_entry(scenario.task, json);
  if (!scenario.planner.options.entries.empty()) json["planner"]["options"] = user_table_json(scenario.planner.options);
  json["obstacle"] = obstacles_json(scenario.task.fixed.obstacles());
  if (const std::optional<OccupancyGrid>& grid = scenario.task.fixed.grid()) json["map"] = grid_json(*grid);
  if (bound.recording) json["recording"] = settings_json(settings_of(*bound.recording));
  if (bound.commonroad) json["commonroad"] = settings_json(settings_of(*bound.commonroad));
  if (bound.openscenario) json["openscenario"] = settings_json(settings_of(*bound.openscenario));
  for (const GoalWindow& window : scenario.task.goal.windows) json["goal"]["windows"].push_back(window_json(window));
  if (!scenario.task.goal.windows.empty()) json["goal"]["time_step"] = scenario.task.goal.time_step;
  json["parameters"] = Json::object();
  for (const Parameter& parameter : scenario.parameters) json["parameters"][parameter.name] = parameter.value;
  for (const char* list : {"lane", "region", "event", "actor"}) json[list] = Json::array();
  json["lane"] = lanes_json(scenario.task.map->lanes);
  if (scenario.task.map->has_rules) json["rules"] = rules_json(*scenario.task.map);
  for (SignalCycle& signal : bound.signals) json["signals"].push_back(signal_json(signal));
  for (Flow& flow : bound.flows) json["flow"].push_back(settings_json(settings_of(flow)));
  for (Crowd& crowd : bound.crowds) json["crowd"].push_back(settings_json(settings_of(crowd)));
  for (Region& region : bound.regions) json["region"].push_back(region_json(region));
  for (Event& event : bound.events) json["event"].push_back(event_json(event));
  for (const Actor& actor : scenario.actors) json["actor"].push_back(actor_json(actor));
  for (const Expectation& expectation : scenario.expectations) {
    at_dotted_key(json, "expect." + expectation.key) = expectation_json(expectation);
  }
  return json;
}

}  // namespace riskway
