#pragma once

// What the readers of road maps share: from what a file states to a scenario's map.

#include <map>
#include <set>
#include <string>
#include <vector>

#include "sim/formats/toml/table_reader.hpp"

namespace riskway {

/// Traffic passes under what is this far above the road (m).
inline constexpr double headroom = 2.5;

struct RaisedObstacle {
  FixedObstacle shape;
  double ground = 0;  ///< m; the height of the road that it stands by
};

/// A map as its file states it.
struct RoadMap {
  MapParts parts{.has_rules = true};
  std::vector<Polygon> pavement{};
  std::vector<std::vector<double>> heights{};        ///< m; for each lane, at even steps from its start to its end
  std::multimap<std::string, std::string> lights{};  ///< the ids of the stop lines, by those of their lights
  std::vector<std::vector<std::string>> switched_together{};  ///< ids of lights
  std::vector<RaisedObstacle> obstacles{};
  std::vector<std::string> warnings{};  ///< of what was assumed or left out

  [[nodiscard]] double height_at(int lane, double station) const;
};

/// Adds a warning that says what was left out, with the first few names, unless there are none.
void warn_of_left_out(std::string_view what, const std::set<std::string>& names, std::vector<std::string>& warnings);

/// Gives the scenario the lanes with their levels and rules, the drivable area, the obstacles, and a cycle for each
/// light. Throws InputError.
void take_road_map(RoadMap map, const std::filesystem::path& file, Scenario& scenario);

/// Refuses a scenario on such a map that lacks its task, or has a road of its own.
void check_keys_for_map(const NamedTable& root, const Scenario& scenario);

// The steps of `take_road_map`.

/// Puts lanes that pass over others on higher levels, with their crosswalks, and drops the obstacles that would stand
/// on another level's lane.
void separate_levels(RoadMap& map);

/// For each stop line. Lines with the same entry in `groups` switch together.
std::vector<SignalCycle> default_cycles(const Map& map, std::span<const int> groups);

}  // namespace riskway
