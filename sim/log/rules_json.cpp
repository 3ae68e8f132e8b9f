#include <algorithm>

#include "planner/rules/make_rules.hpp"
#include "sim/log/json.hpp"
#include "sim/log/log_values.hpp"

namespace riskway {

Json rules_json(const RoadRules& rules) {
  Json json{{"stop_lines", Json::array()},
            {"crosswalks", Json::array()},
            {"conflicts", Json::array()},
            {"general_priority", rules.has_general_priority}};
  for (const StopLine& line : rules.stop_lines) {
    const Pose pose = rules.pose_of(line);
    json["stop_lines"].push_back({{"id", line.id},
                                  {"rule", line_rule_names.at(static_cast<std::size_t>(line.rule))},
                                  {"lane", line.lane},
                                  {"station", line.station},
                                  {"pose", {pose.position.x(), pose.position.y(), pose.heading}},
                                  {"toward", line.toward}});
  }
  for (const auto& [id, corners] : rules.crosswalks) {
    json["crosswalks"].push_back({{"id", id}, {"corners", points_json(corners)}});
  }
  for (int k = 0; k < std::ssize(rules.conflicts); k += 2) {
    const Conflict& first = rules.conflicts[k];
    const Conflict& second = rules.conflicts[counterpart_of(k)];
    const auto stations = [](const Conflict& conflict) { return Json{conflict.stations.low, conflict.stations.high}; };
    json["conflicts"].push_back({{"lanes", {first.lane, second.lane}},
                                 {"stations", {stations(first), stations(second)}},
                                 {"merge", first.is_merge},
                                 {"priority", priority_names.at(static_cast<std::size_t>(first.priority))}});
  }
  return json;
}

Json signals_json(std::span<const SignalColour> signals) {
  Json names = Json::array();
  for (const SignalColour colour : signals) names.push_back(signal_colour_names.at(static_cast<std::size_t>(colour)));
  return names;
}

std::shared_ptr<const RoadRules> rules_from(const Json& json, const Lanes& lanes) {
  std::vector<StopLine> lines;
  for (const Json& line : json.at("stop_lines")) {
    lines.push_back({line.at("id"), line.at("lane"), line.at("station"),
                     value_named<LineRule>(line.at("rule"), line_rule_names, "a stop line's rule"), line.at("toward")});
    require(lines.back().lane >= 0 && lines.back().lane < std::ssize(lanes), "a stop line is on no lane");
  }
  std::vector<Crosswalk> crosswalks;
  for (const Json& crosswalk : json.at("crosswalks")) {
    crosswalks.push_back({crosswalk.at("id"), points_from(crosswalk.at("corners"))});
    require(crosswalks.back().corners.size() >= 3, "a crosswalk has too few corners");
  }
  return make_rules(lanes, std::move(lines), std::move(crosswalks), json.at("general_priority"));
}

std::vector<SignalColour> signals_from(const Json& record) {
  std::vector<SignalColour> signals;
  for (const Json& name : list_at(record, "signals"))
    signals.push_back(value_named<SignalColour>(name, signal_colour_names, "a signal's colour"));
  return signals;
}

}  // namespace riskway
