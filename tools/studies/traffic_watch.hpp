#pragma once

// Watches the traffic of a run, by its true footprints alone.

#include <algorithm>
#include <map>
#include <set>
#include <string>

#include "planner/map/map.hpp"
#include "planner/model/observation.hpp"

namespace riskway {

struct TrafficWatch {
  std::set<std::string> vehicles;
  std::map<std::pair<std::string, std::string>, Observation> contacts;  ///< with the state when each began
  double least_gap = std::numeric_limits<double>::infinity();           ///< m between two actors
  double longest_wait = 0;                                              ///< s for which one has stood
  double hardest_braking = 0;                                           ///< m/s^2

  void see(const Observation& state, const Map& map = *empty_map()) {
    for (auto one = state.actors.begin(); one != state.actors.end(); ++one) {
      vehicles.insert(one->id);
      Last& last = last_.try_emplace(one->id, Last{state.time, one->speed, state.time}).first->second;
      if (state.time > last.time + 0.05)
        hardest_braking = std::max(hardest_braking, (last.speed - one->speed) / (state.time - last.time));
      last = {state.time, one->speed, one->speed > 0.1 ? state.time : last.moved};
      longest_wait = std::max(longest_wait, state.time - last.moved);
      for (auto other = std::next(one); other != state.actors.end(); ++other) {
        if ((one->footprint.pose.position - other->footprint.pose.position).norm() > 20 ||
            map.are_on_different_levels(one->footprint.pose, other->footprint.pose))
          continue;
        const double gap = clearance(one->footprint, other->footprint);
        least_gap = std::min(least_gap, gap);
        if (gap == 0) contacts.try_emplace({one->id, other->id}, Observation{state.time, {}, {*one, *other}});
      }
    }
  }

 private:
  struct Last {
    double time;
    double speed;
    double moved;
  };
  std::map<std::string, Last> last_;
};

}  // namespace riskway
