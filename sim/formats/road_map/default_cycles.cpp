#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>

#include "sim/formats/road_map/road_map.hpp"

namespace riskway {
namespace {

constexpr double green_time = 15;  // s; twice that for a junction's only stage
constexpr double all_red_time = 3;

/// From 3 s at 50 km/h, for a reaction of a second and 3.5 m/s^2.
double yellow_time(double speed_limit) {
  return std::isfinite(speed_limit) ? std::clamp(std::round(1 + speed_limit / 7), 3.0, 6.0) : 3;
}

bool is_light(const Map& map, int line) { return line >= 0 && map.stop_lines[line].rule == LineRule::signal; }

/// The stages of one junction.
struct StagePlan {
  int stages = 0;
  double yellow = 0;

  [[nodiscard]] SignalCycle cycle_of(int stage) const {
    const double green = stages > 1 ? green_time : 2 * green_time;
    const double length = green + yellow + all_red_time;
    const double red = all_red_time + (stages > 1 ? (stages - 1) * length : green_time);
    return {{{SignalColour::green, green}, {SignalColour::yellow, yellow}, {SignalColour::red, red}}, stage * length};
  }
};

}  // namespace

// Groups whose traffic crosses get different stages, by a greedy colouring. Opposite ones share a stage, as those who
// turn across the other give way.
std::vector<SignalCycle> default_cycles(const Map& map, std::span<const int> groups) {
  const auto count = static_cast<int>(map.stop_lines.size());
  boost::disjoint_sets_with_storage<> junctions(count);
  std::vector<std::set<int>> crossed(count);
  for (int k = 0; k < std::ssize(map.conflicts); ++k) {
    const int own = map.conflicts[k].line;
    const int other = map.conflicts[counterpart_of(k)].line;
    if (!is_light(map, own) || !is_light(map, other)) continue;
    junctions.union_set(groups[own], groups[other]);
    const double angle = map.pose_of(map.stop_lines[own]).heading - map.pose_of(map.stop_lines[other]).heading;
    if (std::abs(std::sin(angle)) > std::sin(35 * degree)) crossed[groups[own]].insert(groups[other]);
  }
  std::vector<int> stages(count, -1);
  std::vector<StagePlan> plans(count);
  for (int line = 0; line < count; ++line) {
    if (!is_light(map, line)) continue;
    const int group = groups[line];
    if (stages[group] < 0) {
      int stage = 0;
      while (std::ranges::any_of(crossed[group], [&](int other) { return stages[other] == stage; })) ++stage;
      stages[group] = stage;
    }
    StagePlan& plan = plans[junctions.find_set(group)];
    plan = {std::max(plan.stages, stages[group] + 1),
            std::max(plan.yellow, yellow_time(map.lanes[map.stop_lines[line].lane].speed_limit))};
  }
  std::vector<SignalCycle> cycles(count);
  for (int line = 0; line < count; ++line) {
    if (is_light(map, line)) cycles[line] = plans[junctions.find_set(groups[line])].cycle_of(stages[groups[line]]);
  }
  return cycles;
}

}  // namespace riskway
