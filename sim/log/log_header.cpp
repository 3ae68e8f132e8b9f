#include <algorithm>
#include <limits>

#include "sim/log/json.hpp"
#include "sim/log/log_values.hpp"
#include "sim/log/run_folder.hpp"
#include "sim/log/run_log.hpp"
#include "sim/scenario/keys.hpp"

namespace riskway {
namespace {

template <class Kind>
void read_field(const Json& json, const std::string& key, const Kind& field) {
  if constexpr (requires { field.lowest; }) {
    auto value = json.get<std::remove_pointer_t<decltype(field.value)>>();
    const bool is_in_range = value >= field.lowest && value <= field.highest;
    if constexpr (requires { field.scale; }) value *= field.scale;
    require(is_in_range || value == *field.value, key + " is out of range");
    *field.value = value;
  } else if constexpr (std::is_same_v<Kind, TextField>) {
    *field.value = json;
  } else if constexpr (std::is_same_v<Kind, ChoiceField>) {
    const auto name = std::ranges::find(field.names, json.get<std::string>());
    require(name != field.names.end(), key + " has an unknown value");
    *field.index = static_cast<std::uint8_t>(name - field.names.begin());
  } else if constexpr (std::is_same_v<Kind, PointsField>) {
    *field.value = points_from(json);
    require(field.value->size() >= field.fewest, key + " has too few points");
  } else if constexpr (std::is_same_v<Kind, Eigen::Vector2d*>) {
    *field = point_from(json);
  } else if constexpr (std::is_same_v<Kind, bool*> || std::is_same_v<Kind, std::vector<double>*>) {
    json.get_to(*field);
  }  // Tracks and expressions belong to actors and events, which are not read back.
}

/// A key that an older log lacks keeps its default.
void read_settings(const Json& json, const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) {
    std::string path = "/" + setting.key;
    std::ranges::replace(path, '.', '/');
    const Json::json_pointer pointer(path);
    require(json.contains(pointer) || setting.when_absent != required, setting.key + " is missing");
    if (!json.contains(pointer)) continue;
    std::visit([&](const auto& field) { read_field(json.at(pointer), setting.key, field); }, setting.field);
  }
}

Range range_in(const Json& json, const char* key) {
  Range range;
  if (json.contains(key) && !json.at(key).at(0).is_null()) range.low = json.at(key).at(0);
  if (json.contains(key) && !json.at(key).at(1).is_null()) range.high = json.at(key).at(1);
  return range;
}

void read_goal_limits(const Json& json, Goal& goal) {
  goal.max_speed = json.value("max_speed", goal.max_speed);
  if (!json.contains("heading_deg")) return;
  const double heading = json.at("heading_deg").get<double>() * degree;
  const double tolerance = json.at("heading_tolerance_deg").get<double>() * degree;
  require(tolerance >= 0, "the goal's heading tolerance is negative");
  goal.heading = {heading - tolerance, heading + tolerance};
}

void read_goal_windows(const Json& json, RunLog& log) {
  if (!json.contains("windows")) return;
  Goal& goal = log.scenario.task.goal;
  goal.time_step = json.at("time_step");
  require(goal.time_step >= 1e-4, "the goal's time step is out of range");
  for (const Json& window : json.at("windows")) {
    const std::shared_ptr<const Area> area = area_in(window);
    goal.windows.push_back({range_in(window, "time"), area, range_in(window, "speed"), range_in(window, "heading")});
  }
}

Route task_route_from(const Json& json, const std::shared_ptr<const Map>& map) {
  Route road;
  read_settings(json, settings_of(road));
  if (map->area) road.map = map;
  for (const Json& row : list_at(json, "path")) {
    require(row.at(0) >= 0 && row.at(0) < map->lanes.size() && row.at(1) <= row.at(2), "the road's path is in no lane");
    extend_path(road.path, row.at(0), row.at(1), row.at(2));
  }
  for (const Json& limit : list_at(json, "speed_limits")) {
    road.speed_limits.push_back(limit.is_null() ? std::numeric_limits<double>::infinity() : limit.get<double>());
  }
  road.centerline = Polyline(road.centerline).points();
  require(road.speed_limits.empty() || road.speed_limits.size() == road.centerline.size(),
          "each point of the road needs a speed limit");
  return road;
}

}  // namespace

void read_header(const Json& header, RunLog& log) {
  require(header.at("record") == "header", "a run's log begins with its header");
  const int format = header.at("format");
  require(format <= log_format, fmt::format("its format is {}, which needs a newer riskway", format));
  log.has_maps = header.at("detail") == "full";
  const Json& json = header.at("scenario");
  Scenario& scenario = log.scenario;
  // A log without these keys is of a run that had no such thing.
  scenario.sensor.hidden_rate = scenario.planner.avoidance.anticipation = 0;
  for (MotionModel& model : scenario.prediction.models) {
    model.outlier_share = model.past_share = model.group_share = model.steadiness_exponent = 0;
    model.heading_noise_in_lane = model.off_lane_factor = 1;
    model.avoids_walls = model.keeps_to_pavements = false;
    model.cut_in_rate = 0;
  }
  read_settings(json, all_settings(scenario));
  scenario.planner.options = user_table_from(json.value("/planner/options"_json_pointer, Json::object()));
  scenario.task.map = map_from(json);
  if (json.contains("road")) scenario.task.route = task_route_from(json.at("road"), scenario.task.map);
  if (json.contains("openscenario"))
    read_settings(json.at("openscenario"), settings_of(scenario.openscenario.emplace()));
  scenario.task.fixed = fixed_obstacles_from(json);
  read_goal_limits(json.at("goal"), scenario.task.goal);
  read_goal_windows(json.at("goal"), log);
  scenario.task.vehicle.rear_share = json.at("ego").at("vehicle").at("rear_share");
  log.vector_target = header.at("vector_target");
  for (const Json& region : list_at(json, "region"))
    read_settings(region, settings_of(scenario.regions.emplace_back()));
  for (const Json& actor : list_at(json, "actor")) {
    if (actor.contains("occupancy")) log.occupancy_actors.insert(actor.at("id").get<std::string>());
  }
  visit_dotted(list_at(json, "expect"), [&](const std::string& key, const Json& value) {
    std::vector<std::string> bounds;
    for (const char* side : {"above", "below"}) {
      if (value.contains(side)) bounds.push_back(fmt::format("{} {}", side, value_text(value.at(side))));
    }
    log.expectations.push_back(
        {key, bounds.empty() ? value_text(value) : fmt::format("{}", fmt::join(bounds, " and "))});
  });
}

}  // namespace riskway
