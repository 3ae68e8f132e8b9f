#pragma once

#include <span>
#include <vector>

#include "planner/map/lane_path.hpp"
#include "planner/map/map.hpp"
#include "planner/model/observation.hpp"

namespace riskway {

/// Conflicts with no room to wait between them.
struct Junction {
  Range stations;
  std::vector<RuleMark> conflicts;
  int line = -1;  ///< the stop line before it, if there is one
  double line_station = 0;
  double radius = 0;  ///< m, of its tightest bend
};

/// A path through the lanes, with the rules that a vehicle meets on it. Stations are the path's.
struct PathRules {
  LanePath path;
  std::vector<RuleMark> lines;
  std::vector<RuleMark> crosswalks;
  std::vector<Junction> junctions;
};

/// For a vehicle of that length.
PathRules rules_along(const Map& map, LanePath path, double length);

/// The way that the path turns at the next junction, from a few seconds before that until a vehicle is through.
Indicator turn_ahead(const Map& map, const PathRules& path_rules, double station, double speed);

/// `off` for a line that has no signal, or if the colours are not known.
inline SignalColour colour_at(std::span<const SignalColour> signals, int line) {
  return line >= 0 && line < std::ssize(signals) ? signals[line] : SignalColour::off;
}

inline bool says_stop(SignalColour colour) { return colour == SignalColour::red || colour == SignalColour::yellow; }

/// The conflict's priority at these colours. Nobody has it between one who is still clearing a junction at red, and one
/// who has green. A signal that is off gives none.
Priority priority_at(const Map& map, int conflict, std::span<const SignalColour> signals);

}  // namespace riskway
