#include "sim/formats/road_map/road_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>

#include "planner/map/make_map.hpp"

namespace riskway {
namespace {

/// A map's junction may be larger than usual. It is the rest of the line's lane, or else the lanes that follow.
void stretch_reaches(MapParts& map) {
  constexpr double at_end = 10;  // m
  for (StopLine& line : map.stop_lines) {
    const Lane& lane = map.lanes[line.lane];
    const double rest = lane.centerline.length() - line.station;
    double next = 0;
    for (const LaneLink& link : lane.links) next = std::max(next, map.lanes[link.lane].centerline.length());
    line.reach = std::clamp(rest < at_end ? rest + next : rest, junction_size, longest_line_reach);
  }
}

/// For each stop line, the first of those that share a light with it, or whose light switches with its own.
std::vector<int> signal_groups(const RoadMap& map) {
  const std::vector<StopLine>& lines = map.parts.stop_lines;
  std::map<std::string_view, int> indices;
  for (int k = 0; k < std::ssize(lines); ++k) indices[lines[k].id] = k;
  boost::disjoint_sets_with_storage<> sets(lines.size());
  const auto join = [&](std::span<const std::string> lights) {
    std::optional<int> first;
    for (const std::string& light : lights) {
      for (auto [entry, end] = map.lights.equal_range(light); entry != end; ++entry) {
        first = first.value_or(indices.at(entry->second));
        sets.union_set(*first, indices.at(entry->second));
      }
    }
  };
  for (auto entry = map.lights.begin(); entry != map.lights.end(); entry = map.lights.upper_bound(entry->first))
    join({&entry->first, 1});
  for (const std::vector<std::string>& lights : map.switched_together) join(lights);
  std::vector<int> groups(lines.size());
  for (int k = 0; k < std::ssize(lines); ++k) groups[k] = sets.find_set(k);
  return groups;
}

}  // namespace

double RoadMap::height_at(int lane, double station) const {
  const std::vector<double>& samples = heights[lane];
  const auto last = static_cast<double>(samples.size() - 1);
  const double place = std::clamp(last * station / parts.lanes[lane].centerline.length(), 0.0, last);
  return std::lerp(samples[static_cast<std::size_t>(place)], samples[static_cast<std::size_t>(std::ceil(place))],
                   place - std::floor(place));
}

void warn_of_left_out(std::string_view what, const std::set<std::string>& names, std::vector<std::string>& warnings) {
  constexpr std::size_t most = 8;
  if (names.empty()) return;
  std::vector<std::string> shown;
  for (auto name = names.begin(); name != names.end() && shown.size() < most; ++name)
    shown.push_back(quoted_input(*name));
  warnings.push_back(fmt::format("{}: {}{}", what, fmt::join(shown, ", "),
                                 names.size() > most ? fmt::format(" and {} more", names.size() - most) : ""));
}

void take_road_map(RoadMap map, const std::filesystem::path& file, Scenario& scenario) {
  const auto refusal = [&](std::string_view why) { return InputError(fmt::format("{}: {}", file.string(), why)); };
  if (map.parts.lanes.empty()) throw refusal("it has no lane to drive in");
  stretch_reaches(map.parts);
  separate_levels(map);
  const std::vector<int> groups = signal_groups(map);
  map.parts.area = std::make_shared<const Area>(std::move(map.pavement), widest_crack);
  try {
    scenario.task.map = make_map(std::move(map.parts));
  } catch (const std::invalid_argument& error) {
    throw refusal(error.what());
  }
  scenario.signals = default_cycles(*scenario.task.map, groups);
  scenario.lights = std::move(map.lights);
  std::vector<FixedObstacle> obstacles;
  obstacles.reserve(map.obstacles.size());
  for (RaisedObstacle& obstacle : map.obstacles) obstacles.push_back(std::move(obstacle.shape));
  scenario.task.fixed = {std::move(obstacles), std::nullopt};
  for (const std::string& warning : map.warnings)
    scenario.warnings.push_back(fmt::format("{}: {}", file.filename().string(), warning));
}

void check_keys_for_map(const NamedTable& root, const Scenario& /*scenario*/) {
  if (root.has("road")) throw root.error("road", "the map's file gives the road");
  for (const char* key : {"duration", "ego.position", "ego.cruise_speed", "goal.position", "goal.radius"}) {
    if (!root.has(key)) throw root.error(key, "this key is required, as the map's file has only the road");
  }
}

}  // namespace riskway
