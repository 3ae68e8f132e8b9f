#include "planner/reference/goal_place.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

constexpr double probe_step = 0.1;   // m
constexpr double edge_share = 0.35;  // of a range, that is kept clear of at each end at most

/// The stretch round `start` on which `is_inside` holds, up to `reach` to each side.
template <class Test>
Range stretch_around(double start, double reach, const Test& is_inside) {
  Range range{start, start};
  while (start - range.low < reach && is_inside(range.low - probe_step)) range.low -= probe_step;
  while (range.high - start < reach && is_inside(range.high + probe_step)) range.high += probe_step;
  return range;
}

/// Its stations and offsets.
GoalPlace place_area(const Task& task, const Corridor& corridor, double ego_station, double end_station) {
  const double end = end_station - 0.75 * task.vehicle.length;
  const Area* area = task.goal.windows.front().area.get();
  // The nearest offset to the path on which the area lies, and there its first stretch.
  for (int k = 0; area != nullptr && k < 60; ++k) {
    const double offset = probe_step * k * (k % 2 == 0 ? 1 : -1);
    const auto is_inside = [&](double station) { return area->contains(corridor.point_at(station, offset)); };
    for (double first = ego_station; first < end_station; first += 2 * probe_step) {
      if (!is_inside(first)) continue;
      const double middle = first + std::min(stretch_around(first, 20, is_inside).high - first, 20.0) / 2;
      const Range across = stretch_around(offset, 10, [&](double o) {
                             return area->contains(corridor.point_at(middle, o));
                           }).core(0.7, edge_share);
      const double best = across.nearest(0);
      Range along = stretch_around(middle, 2000, [&](double s) { return area->contains(corridor.point_at(s, best)); });
      along.high = std::max(along.low, std::min(along.high, end));
      return {along.core(2.5, 0.2), across};
    }
  }
  return {{.high = end}, {}};
}

}  // namespace

GoalPlace place_window(const Task& task, const Corridor& corridor, double ego_station, double end_station) {
  constexpr double reserve = 0.1;  // s, at the window's end
  const GoalWindow& window = task.goal.windows.front();
  GoalPlace place = place_area(task, corridor, ego_station, end_station);
  place.time = {window.time.low, window.time.high - std::min(reserve, (window.time.high - window.time.low) / 3)};
  place.speed = Range{std::max(window.speed.low, -1.0), window.speed.high}.core(0.8, edge_share);
  place.heading = window.heading.core(0.05, edge_share);
  return place;
}

}  // namespace riskway
