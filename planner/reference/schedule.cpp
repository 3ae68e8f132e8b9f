#include "planner/reference/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

constexpr double probe_step = 0.1;  // m

/// The stretch round `start` on which `is_inside` holds, up to `reach` to each side.
template <class Test>
Range stretch_around(double start, double reach, const Test& is_inside) {
  Range range{start, start};
  while (start - range.low < reach && is_inside(range.low - probe_step)) range.low -= probe_step;
  while (range.high - start < reach && is_inside(range.high + probe_step)) range.high += probe_step;
  return range;
}

/// One way of driving along the corridor.
struct Pace {
  double cruise = 0;
  double effort = 0;       // m/s^2, up or down
  double bend_factor = 1;  // on the corridor's speed in bends
  bool heeds_limits = true;
};

/// Rolls out paces along the corridor.
struct PaceRollout {
  static constexpr double step = 0.1;  // s

  const Task& task;
  const Corridor& corridor;
  double station;
  double speed;
  Range arrival_speed;
  bool may_speed;

  /// Calls `visit(time, station, speed)` after each step until `duration`. Returns the last station.
  template <class Visit>
  [[nodiscard]] double drive(const Pace& pace, double arrival, double duration, const Visit& visit) const {
    double at = station;
    double now = speed;
    const int steps = std::max(1, static_cast<int>(std::ceil(duration / step - 1e-6)));
    const double span = duration / steps;
    const double rise = std::min(pace.effort, task.vehicle.max_acceleration);
    for (int k = 1; k <= steps; ++k) {
      const double left = std::max(0.0, arrival - k * span);
      double wanted = std::min(pace.cruise, pace.bend_factor * corridor.speed_at(at));
      if (pace.heeds_limits) wanted = std::min(wanted, corridor.speed_limit_at(at));
      wanted = std::clamp(wanted, arrival_speed.low - rise * left, arrival_speed.high + pace.effort * left);
      if (!may_speed) wanted = std::min(wanted, corridor.speed_limit_at(at));
      const double next = std::clamp(wanted, std::max(0.0, now - pace.effort * span), std::max(0.0, now + rise * span));
      at += (now + next) / 2 * span;
      now = next;
      visit(k * span, at, now);
    }
    return at;
  }

  [[nodiscard]] double station_at(const Pace& pace, double arrival) const {
    return drive(pace, arrival, arrival, [](double, double, double) {});
  }

  /// The gentlest pace that is at `target` on arrival, or else the one that comes nearest.
  [[nodiscard]] Pace pace_for(double target, double arrival, double tolerance) const {
    Pace pace;
    for (const Pace& tried : {Pace{0, 1.5, 1}, Pace{0, 2.5, 1.2}, Pace{0, 1.5, 1, false}, Pace{0, 2.5, 1.2, false},
                              Pace{0, 3.5, 1.4, !may_speed}, Pace{0, 6, 1.55, !may_speed}}) {
      if (!tried.heeds_limits && !may_speed) continue;
      pace = tried;
      Range cruise{0, task.vehicle.max_speed};
      for (int halving = 0; halving < 14; ++halving) {
        pace.cruise = (cruise.low + cruise.high) / 2;
        (station_at(pace, arrival) < target ? cruise.low : cruise.high) = pace.cruise;
      }
      double end_speed = 0;
      const double end = drive(pace, arrival, arrival, [&](double, double, double now) { end_speed = now; });
      if (std::abs(end - target) <= tolerance && std::abs(arrival_speed.nearest(end_speed) - end_speed) < 0.3) break;
    }
    return pace;
  }
};

}  // namespace

WindowPlace place_window(const Task& task, const Corridor& corridor, double ego_station, double end_station) {
  const double end = end_station - 0.75 * task.vehicle.length;
  const Area* area = task.goal.windows.front().area.get();
  // The nearest offset to the path on which the area lies, and there its first stretch.
  for (int k = 0; area != nullptr && k < 60; ++k) {
    const double offset = probe_step * k * (k % 2 == 0 ? 1 : -1);
    const auto is_inside = [&](double station) { return area->contains(corridor.point_at(station, offset)); };
    for (double first = ego_station; first < end_station; first += 2 * probe_step) {
      if (!is_inside(first)) continue;
      const double middle = first + std::min(stretch_around(first, 20, is_inside).high - first, 20.0) / 2;
      const Range across =
          stretch_around(offset, 10, [&](double o) { return area->contains(corridor.point_at(middle, o)); }).core(0.7);
      const double best = across.nearest(0);
      Range along = stretch_around(middle, 2000, [&](double s) { return area->contains(corridor.point_at(s, best)); });
      along.high = std::max(along.low, std::min(along.high, end));
      return {along.core(2.5, 0.2), across};
    }
  }
  return {{.high = end}, {}};
}

Schedule make_schedule(const Task& task, const Corridor& corridor, const WindowPlace& place, const Horizon& horizon,
                       double time, double centre_station, double speed, bool is_goal_first) {
  constexpr double longest_wait = 120;  // s
  constexpr double reserve = 0.1;       // s, at the window's end
  const GoalWindow& window = task.goal.windows.front();
  const double time_step = task.goal.time_step;
  const Range speeds = Range{std::max(window.speed.low, -1.0), window.speed.high}.core(0.8);
  Schedule schedule{{}, 0, place, speeds, window.heading.core(0.05), time};
  const PaceRollout rollout{task, corridor, centre_station, speed, speeds, is_goal_first};
  const double earliest = std::clamp(window.time.low - time, time_step, longest_wait);
  const double last = window.time.high - std::min(reserve, (window.time.high - window.time.low) / 3);
  const double latest = std::clamp(last - time, earliest, longest_wait);

  Pace pace{.cruise = task.cruise_speed, .effort = 2, .bend_factor = 1.1};
  schedule.arrival = latest;
  bool has_arrived = false;
  (void)rollout.drive(pace, latest, latest, [&](double when, double station, double /*speed*/) {
    if (has_arrived || when < earliest - 1e-6 || station < place.station.low) return;
    schedule.arrival = when;
    has_arrived = true;
  });
  schedule.arrival = std::max(1.0, std::round(schedule.arrival / time_step)) * time_step;
  schedule.slack = latest - schedule.arrival;
  const double reached = rollout.station_at(pace, schedule.arrival);
  if (!place.station.holds(reached)) pace = rollout.pace_for(place.station.nearest(reached), schedule.arrival, 0.3);
  schedule.is_lawful = pace.heeds_limits && (!is_goal_first || speeds.low <= corridor.speed_limit_at(reached));

  schedule.speeds.assign(horizon.nodes(), speed);
  (void)rollout.drive(pace, schedule.arrival, horizon.duration, [&](double when, double /*station*/, double now) {
    const auto node = static_cast<std::ptrdiff_t>(std::ceil(when / horizon.step() - 1e-6));
    std::fill(schedule.speeds.begin() + std::min<std::ptrdiff_t>(node, horizon.intervals), schedule.speeds.end(), now);
  });
  return schedule;
}

}  // namespace riskway
