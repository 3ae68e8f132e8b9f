#pragma once

#include <string>
#include <vector>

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

/// Reads the text as the file s.toml, with people.txt beside it.
inline Scenario scenario_from(const std::string& text, const std::vector<std::string>& overrides = {},
                              const std::string& people = "") {
  TemporaryFolder folder;
  folder.write("people.txt", people);
  return read_scenario(folder.write("s.toml", text), overrides);
}

}  // namespace riskway::test
