#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "planner/behaviour/lane_manoeuvre.hpp"
#include "planner/behaviour/lane_scene.hpp"

namespace riskway {

/// What a manoeuvre costs, in seconds.
struct ManoeuvreCosts {
  double progress = 0;   ///< the time lost, with the cost to go
  double risk = 0;       ///< the harm of contacts
  double clearance = 0;  ///< short gaps to others
  double imposed = 0;    ///< the braking of others
  double comfort = 0;
  double lane = 0;  ///< changes, and the time in a lane that does not lead on
  double rules = 0;
  double goal = 0;  ///< missing it, or its window

  [[nodiscard]] double sum() const { return progress + risk + clearance + imposed + comfort + lane + rules + goal; }
  [[nodiscard]] std::vector<NamedCost> named() const;
};

struct LaneRollout {
  LaneManoeuvre manoeuvre;
  ManoeuvreCosts costs{};
  std::vector<FrenetState> states{};  ///< one for each step; none if it was given up
  std::optional<double> arrival{};    ///< s from now, at which it is nearest to the goal's window
  bool passes_hold = false;

  /// Infinite if it was given up.
  [[nodiscard]] double cost() const { return states.empty() ? std::numeric_limits<double>::infinity() : costs.sum(); }
};

/// Drives the manoeuvre among others who brake for the ego, and prices it. It is given up once it costs over `bound`,
/// and so is a change or a pass that finds no occasion.
LaneRollout roll_out(const LaneManoeuvre& manoeuvre, const LaneScene& scene,
                     double bound = std::numeric_limits<double>::infinity());

/// How pressing it is to leave a lane that does not lead on: 1 where there is just time for its changes at leisure.
double urgency_of(const LaneSlot& lane, double station, double speed);

}  // namespace riskway
