#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "sim/formats/commonroad/element.hpp"

namespace riskway {
namespace {

/// The sign for a speed limit in each country of commonroad-io: Germany, whose sign also stands in for others, the USA
/// and Puerto Rico, Spain, France, Belgium, Argentina, Russia, Croatia, and Greece with a Greek or a Latin letter. The
/// last starts a German zone. All state m/s.
constexpr std::array<std::string_view, 11> speed_limit_signs{"274",  "R2-1", "r301",      "B14",  "C43",  "R15",
                                                             "3.24", "B31",  "\u03a1-32", "P-32", "274.1"};
// Germany's, the USA's and Spain's.
constexpr std::array<std::string_view, 3> stop_signs{"206", "R1-1", "r2"};
constexpr std::array<std::string_view, 3> yield_signs{"205", "R1-2", "r1"};
constexpr std::array<std::string_view, 2> priority_signs{"301", "306"};
constexpr std::string_view right_before_left_sign = "102";

struct Sign {
  double speed_limit = std::numeric_limits<double>::infinity();
  bool is_stop = false;
  bool is_yield = false;
  bool gives_priority = false;
};

struct Light {
  SignalCycle cycle;
  std::string direction;
};

std::map<std::string, Sign> read_signs(const Element& root, CommonRoadFile& file) {
  std::map<std::string, Sign> signs;
  std::set<std::string> others;
  for (const Element& element : root.all("trafficSign")) {
    Sign& sign = signs[element.attribute("id")];
    for (const Element& part : element.all("trafficSignElement")) {
      const std::string kind = part["trafficSignID"].text();
      const auto is_one_of = [&](const auto& kinds) { return std::ranges::count(kinds, kind) > 0; };
      if (is_one_of(speed_limit_signs) && part.has("additionalValue")) {
        if (const double value = part["additionalValue"].number(); value > 0)
          sign.speed_limit = std::min(sign.speed_limit, value);
      } else if (is_one_of(stop_signs)) {
        sign.is_stop = true;
      } else if (is_one_of(yield_signs)) {
        sign.is_yield = true;
      } else if (is_one_of(priority_signs)) {
        sign.gives_priority = true;
      } else if (kind == right_before_left_sign) {
        file.has_general_priority = true;
      } else {
        others.insert(quoted_input(kind));
      }
    }
  }
  if (!others.empty()) file.not_obeyed.push_back(fmt::format("the traffic signs {}", fmt::join(others, ", ")));
  return signs;
}

SignalColour colour_of(const Element& element) {
  const std::string text = lower_case(element.text());
  if (text == "red" || text == "redyellow") return SignalColour::red;
  if (text == "yellow") return SignalColour::yellow;
  if (text == "green") return SignalColour::green;
  if (text == "inactive") return SignalColour::off;
  throw element.error(
      fmt::format("the colour {} is not one of red, redYellow, yellow, green, inactive", quoted_input(element.text())));
}

/// One that is not active, or has no cycle, has no phases.
Light read_light(const Element& element, double time_step) {
  Light light{{}, element.has("direction") ? lower_case(element["direction"].text()) : "all"};
  if (element.has("active") && (lower_case(element["active"].text()) == "false" || element["active"].text() == "0"))
    return light;
  if (!element.has("cycle")) return light;
  const Element cycle = element["cycle"];
  if (cycle.has("timeOffset")) light.cycle.offset = cycle["timeOffset"].number() * time_step;
  for (const Element& phase : cycle.all("cycleElement")) {
    const double steps = phase["duration"].number();
    if (steps < 0) throw phase["duration"].error("must not be negative");
    if (steps > 0) light.cycle.phases.push_back({colour_of(phase["color"]), steps * time_step});
  }
  return light;
}

/// "left", "straight" or "right" for each lanelet: as an intersection has it, or else by how it turns.
std::vector<std::string> turns_of(const Element& root, const LaneletIndices& indices, const CommonRoadFile& file) {
  std::vector<std::string> turns;
  for (const Lanelet& lanelet : file.lanelets) {
    const Polyline line(lanelet.centerline());
    const double turn = wrap_angle(line.pose_at(line.length()).heading - line.pose_at(0).heading);
    const char* side = turn > 0 ? "left" : "right";
    turns.emplace_back(std::abs(turn) < 35 * degree ? "straight" : side);
  }
  for (const Element& intersection : root.all("intersection")) {
    for (const Element& incoming : intersection.all("incoming")) {
      for (const auto& [tag, turn] :
           {std::pair("successorsLeft", "left"), {"successorsStraight", "straight"}, {"successorsRight", "right"}}) {
        for (const Element& reference : incoming.all(tag)) {
          if (const auto found = indices.find(reference.attribute("ref")); found != indices.end())
            turns[found->second] = turn;
        }
      }
    }
  }
  return turns;
}

/// What a lanelet and its stop line refer to with `tag`, as far as the file has it.
template <class Value>
std::map<std::string, const Value*> referred_to(const Element& lanelet, const char* tag,
                                                const std::map<std::string, Value>& all) {
  std::vector<Element> references = lanelet.all(tag);
  if (lanelet.has("stopLine")) std::ranges::copy(lanelet["stopLine"].all(tag), std::back_inserter(references));
  std::map<std::string, const Value*> values;
  for (const Element& reference : references) {
    if (const auto found = all.find(reference.attribute("ref")); found != all.end())
      values[found->first] = &found->second;
  }
  return values;
}

/// At the lanelet's end, unless its stop line has points.
double line_station(const Element& element, const Lanelet& lanelet) {
  const Polyline line(lanelet.centerline());
  const std::vector<Eigen::Vector2d> points = element.has("stopLine") ? points_in(element["stopLine"]) : Polygon();
  if (points.empty()) return line.length();
  return std::clamp(line.locate((points.front() + points.back()) / 2).station, 0.0, line.length());
}

}  // namespace

void read_commonroad_rules(const Element& root, const LaneletIndices& indices, CommonRoadFile& file) {
  const std::map<std::string, Sign> signs = read_signs(root, file);
  const std::vector<std::string> turns = turns_of(root, indices, file);
  std::map<std::string, Light> lights;
  for (const Element& light : root.all("trafficLight"))
    lights[light.attribute("id")] = read_light(light, file.time_step);

  std::set<std::string> used_lights;
  for (const Element& element : root.all("lanelet")) {
    const int index = indices.at(element.attribute("id"));
    Lanelet& lanelet = file.lanelets[index];
    const auto is_crosswalk = [](const Element& type) { return type.text() == "crosswalk"; };
    lanelet.is_crosswalk = std::ranges::any_of(element.all("laneletType"), is_crosswalk);
    bool has_stop = false;
    bool has_yield = false;
    for (const auto& [id, sign] : referred_to(element, "trafficSignRef", signs)) {
      lanelet.speed_limit = std::min(lanelet.speed_limit, sign->speed_limit);
      if (sign->gives_priority) lanelet.priority = 1;
      has_stop = has_stop || sign->is_stop;
      has_yield = has_yield || sign->is_yield;
    }
    // A working light overrules the signs.
    for (const auto& [id, light] : referred_to(element, "trafficLightRef", lights)) {
      if (light->cycle.phases.empty()) continue;
      used_lights.insert(id);
      StopLine line{fmt::format("{}/{}", lanelet.id, id), index, line_station(element, lanelet), LineRule::signal};
      const std::string& direction = light->direction;
      std::ranges::copy_if(lanelet.successors, std::back_inserter(line.toward),
                           [&](int next) { return direction.find(turns[next]) != std::string::npos; });
      if (direction != "all" && line.toward.empty() && !lanelet.successors.empty()) continue;
      has_stop = has_yield = false;
      file.stop_lines.push_back(std::move(line));
      file.signals.push_back(light->cycle);
    }
    if (!has_stop && !has_yield) continue;
    file.stop_lines.push_back(
        {lanelet.id, index, line_station(element, lanelet), has_stop ? LineRule::stop : LineRule::yield});
    file.signals.emplace_back();
  }
  if (used_lights.size() < lights.size())
    file.not_obeyed.emplace_back("traffic lights that are off, have no cycle, or belong to no lanelet");
}

}  // namespace riskway
