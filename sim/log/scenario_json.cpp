#include "sim/log/json.hpp"
#include "sim/scenario/settings.hpp"

namespace riskway {
namespace {

Json field_json(const NumberField& field) { return file_value(field); }
Json field_json(const TextField& field) { return *field.value; }
Json field_json(const Eigen::Vector2d* point) { return {point->x(), point->y()}; }

template <class Integer>
Json field_json(const IntegerField<Integer>& field) {
  return *field.value;
}

Json field_json(const std::vector<Eigen::Vector2d>* points) {
  Json list = Json::array();
  for (const Eigen::Vector2d& point : *points) list.push_back(field_json(&point));
  return list;
}

Json settings_json(const std::vector<Setting>& settings) {
  Json json;
  for (const Setting& setting : settings) {
    at_dotted_key(json, setting.key) = std::visit([](const auto& field) { return field_json(field); }, setting.field);
  }
  return json;
}

Json actor_json(const Actor& actor) {
  if (const auto* steady = std::get_if<ConstantVelocity>(&actor.motion)) {
    ActorEntry entry{actor.id, std::string(name_of(actor.type)), *steady, actor.shape.length(), actor.shape.width()};
    Json json = settings_json(settings_of(entry));
    if (auto source = actor.occupancy) json["occupancy"] = settings_json(settings_of(*source));
    return json;
  }
  Json track = Json::array();
  for (const auto& [time, position] : std::get<Track>(actor.motion))
    track.push_back({time, position.x(), position.y()});
  return {{"id", actor.id},
          {"type", name_of(actor.type)},
          {"length", actor.shape.length()},
          {"width", actor.shape.width()},
          {"track", track}};
}

Json expectation_json(const Expectation& expectation) {
  if (expectation.equals) return std::visit([](const auto& value) { return Json(value); }, *expectation.equals);
  Json bounds;
  if (expectation.above) bounds["above"] = *expectation.above;
  if (expectation.below) bounds["below"] = *expectation.below;
  return bounds;
}

}  // namespace

Json scenario_json(const Scenario& scenario) {
  Scenario bound = scenario;  // settings point into what they describe
  Json json = settings_json(settings_with_models(bound));
  if (bound.task.road) json["road"] = settings_json(settings_of(*bound.task.road));
  if (bound.recording) json["recording"] = settings_json(settings_of(*bound.recording));
  json["actor"] = Json::array();
  for (const Actor& actor : scenario.actors) json["actor"].push_back(actor_json(actor));
  for (const Expectation& expectation : scenario.expectations) {
    at_dotted_key(json, "expect." + expectation.key) = expectation_json(expectation);
  }
  return json;
}

}  // namespace riskway
