#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "sim/formats/read_scenario.hpp"
#include "sim/loop/stages.hpp"
#include "sim/scenario/scenario.hpp"
#include "tests/support/files.hpp"
#include "tests/support/input_errors.hpp"

namespace riskway::test {

/// Ten lines: a car on the open plane, with its goal 100 m ahead.
inline std::string open_plane() {
  return R"(format = 1
duration = 2
[ego]
position = [0, 0]
speed = 10
cruise_speed = 10
[goal]
position = [100, 0]
radius = 3

)";
}

/// A car that has to pass a parked one on a street.
inline std::string parked_car() {
  return R"(format = 1
duration = 12
road = { centerline = [[0, 0], [300, 0]], left = 5.25, right = 1.75 }
ego = { position = [5, 0], speed = 10, cruise_speed = 10 }
goal = { position = [80, 0], radius = 3 }
[[actor]]
id = 'parked'
type = 'car'
position = [35, 0]
)";
}

/// A shell script for a planner that always answers with the acceleration $1 and the steering rate $2.
inline std::string constant_planner() {
  return R"(read -r line; echo '{"protocol": 1}'; while read -r line; do echo "{\"controls\": [[${1:-0}, ${2:-0}]]}"; done)";
}

/// Reads the text as the file s.toml, with people.txt beside it.
inline Scenario scenario_from(const std::string& text, const std::vector<std::string>& overrides = {},
                              const std::string& people = "") {
  TemporaryFolder folder;
  folder.write("people.txt", people);
  return read_scenario(folder.write("s.toml", text), overrides);
}

/// A table for an actor, with more keys.
inline std::string actor(const std::string& id, const std::string& type, const std::string& keys) {
  return "[[actor]]\nid = '" + id + "'\ntype = '" + type + "'\n" + keys + "\n";
}

/// A world in which the ego stands still at (0, -50), unless overrides say otherwise.
class Playground {
 public:
  explicit Playground(const std::string& tables, std::vector<std::string> overrides = {})
      : world_(world_setup(scenario_from(open_plane() + tables, with_standing_ego(std::move(overrides))))) {}

  /// Runs on to `time`. An actor that is absent then has an empty id.
  ObservedActor at(double time, const std::string& id) {
    world_.advance({}, time);
    const std::vector<ObservedActor> actors = world_.snapshot().actors;
    const auto found = std::ranges::find(actors, id, &ObservedActor::id);
    return found != actors.end() ? *found : ObservedActor{};
  }

  Eigen::Vector2d position(double time, const std::string& id) { return at(time, id).footprint.pose.position; }
  [[nodiscard]] const World& world() const { return world_; }

 private:
  static std::vector<std::string> with_standing_ego(std::vector<std::string> overrides) {
    overrides.insert(overrides.begin(),
                     {"ego.speed=0", "ego.position=[0, -50]", "duration=1000", "goal.position=[9e3, 0]"});
    return overrides;
  }

  World world_;
};

}  // namespace riskway::test
