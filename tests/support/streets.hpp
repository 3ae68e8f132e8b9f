#pragma once

#include <string>

namespace riskway::test {

/// A two-way street along x, crossed at x = 80 by one whose lanes are `north` and `south`. The ego starts with its
/// front at x = 10, at 10 m/s.
inline std::string crossed_street() {
  return R"(format = 1
duration = 30
road = { centerline = [[0, 0], [300, 0]], left = 5.25, right = 1.75 }
ego = { position = [8, 0], speed = 10, cruise_speed = 10, vehicle = { length = 4 } }
goal = { position = [120, 0], radius = 2 }
[[lane]]
id = 'oncoming'
offset = 3.5
oncoming = true
[[lane]]
id = 'north'
centerline = [[81.75, -300], [81.75, 300]]
[[lane]]
id = 'south'
centerline = [[78.25, 300], [78.25, -300]]
)";
}

/// Across the ego's lane at x = 70, with more keys.
inline std::string line_at_70(const std::string& rule, const std::string& keys = "") {
  return "[[stop_line]]\nid = 'line'\nlane = 'road'\nposition = [70, 0]\nrule = '" + rule + "'\n" + keys + "\n";
}

/// The same with a signal that shows one colour until `change`, and another after that.
inline std::string signal_at_70(const std::string& first, double change, const std::string& second,
                                const std::string& keys = "") {
  return line_at_70("signal", "phases = [{ colour = '" + first + "', duration = " + std::to_string(change) +
                                  " }, { colour = '" + second + "', duration = 1000 }]\n" + keys);
}

inline std::string right_turn() { return "[[lane]]\nid = 'right'\ncenterline = [[68, 0], [78.25, 0], [78.25, -12]]\n"; }

inline std::string zebra_at_50() {
  return "[[crosswalk]]\nid = 'zebra'\ncorners = [[48, -1.75], [52, -1.75], [52, 5.25], [48, 5.25]]\n";
}

}  // namespace riskway::test
