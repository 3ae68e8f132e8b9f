#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

#include "tests/support/program.hpp"

namespace riskway::test {

/// Three seconds of a street, in which the ego nears a parked car and a walker.
inline std::string short_street() {
  return R"(format = 1
name = "A short street"
duration = 3
[road]
centerline = [[0, 0], [100, 0]]
left = 5.25
right = 1.75
[ego]
position = [0, 0]
speed = 8
cruise_speed = 8
[goal]
position = [90, 0]
radius = 3
[[actor]]
id = "parked"
type = "car"
position = [24, -0.8]
[[actor]]
id = "walker"
type = "pedestrian"
position = [34, -4]
heading_deg = 90
speed = 1.2
[[event]]
id = "hurry"
when = "time > 1.45"
[expect]
outcome = "timeout"
max_speed = { below = 1 }
)";
}

inline bool is_installed(const std::string& program) {
  return std::system(("command -v " + program + " > /dev/null").c_str()) == 0;
}

/// A folder with that street as s.toml.
class StreetTest : public testing::Test {
 protected:
  StreetTest() { folder.write("s.toml", short_street()); }

  [[nodiscard]] ProgramResult call(const std::string& arguments) const { return run_program(folder, arguments); }

  /// Into the folder `run`.
  void run_street(const std::string& options = "") const {
    const ProgramResult result = call("run s.toml --out run " + options);
    ASSERT_EQ(result.status, 1) << result.error;
  }

  /// Runs a shell command in the folder, and returns all that it prints.
  [[nodiscard]] std::string shell(const std::string& command) const {
    const int status = std::system(("cd '" + (folder / "").string() + "' && (" + command + ") > .shell 2>&1").c_str());
    return status < 0 ? "no shell" : contents_of(folder / ".shell");
  }

  void replace_in(const std::string& file, const std::string& old_text, const std::string& new_text) {
    std::string text = contents_of(folder / file);
    ASSERT_NE(text.find(old_text), std::string::npos) << old_text;
    folder.write(file, text.replace(text.find(old_text), old_text.size(), new_text));
  }

  /// As if the run had been killed while it wrote this cycle.
  void cut_log_in_cycle(int index) {
    const std::string log = contents_of(folder / "run/run.jsonl");
    folder.write("run/run.jsonl", log.substr(0, log.find("\"index\":" + std::to_string(index) + ",") + 40));
  }

  TemporaryFolder folder;
};

}  // namespace riskway::test
