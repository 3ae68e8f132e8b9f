#pragma once

#include <optional>
#include <vector>

#include "planner/observation.hpp"
#include "sim/evaluation/summary.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// The truth: it moves everyone, and watches true footprints for the end of the run.
class World {
 public:
  /// A start that is in contact, off the road or in the goal has its outcome at once.
  explicit World(const Scenario& scenario);

  /// Drives with `control`, which must be feasible, until `until` or an outcome. Steps shrink with the gap to the
  /// nearest actor and to the goal, so that neither is missed at any speed.
  void advance(const Control& control, double until);

  /// The ego and every actor that exists now.
  [[nodiscard]] Observation snapshot() const;

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const std::optional<Outcome>& outcome() const { return outcome_; }
  [[nodiscard]] const Ride& ride() const { return ride_; }

 private:
  struct Mover {
    Actor actor;
    double top_speed;
  };

  /// Looks for an outcome, and works out how long none can come about unseen.
  void inspect();
  void record_motion(double elapsed);

  Task task_;
  double duration_;
  std::vector<Mover> movers_;  // in the order of their ids
  double time_ = 0;
  double safe_step_ = 0;
  VehicleState ego_;
  Ride ride_;
  std::optional<Outcome> outcome_;
};

}  // namespace riskway
