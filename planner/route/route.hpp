#pragma once

#include <memory>
#include <optional>

#include "planner/model/task.hpp"
#include "planner/route/corridor.hpp"
#include "planner/route/schedule.hpp"

namespace riskway {

/// The way to the goal as seen in one cycle.
struct Route {
  std::shared_ptr<const Corridor> corridor;  ///< leads from the ego toward the goal
  double ego_station = 0;                    ///< of the rear axle
  double goal_station = 0;
  double goal_offset = 0;
  std::optional<Schedule> schedule{};  ///< for a goal with windows, which then lies at no station
};

/// Keeps track of where the ego is along its road. On the open plane the route is the straight line to the goal,
/// after a run-up if the ego has come to rest with the goal inside its tightest turn.
class Router {
 public:
  explicit Router(Task task, const Horizon& horizon = {});

  /// Turns the route round when the goal has come to lie behind the ego.
  const Route& update(const VehicleState& ego, double time = 0);

 private:
  void follow(const Road& road, const VehicleState& ego, double direction);
  void cross_open_plane(const VehicleState& ego);

  void keep_schedule(const Road& road, const VehicleState& ego, double time);

  Task task_;
  Horizon horizon_;
  WindowPlace window_place_;
  double direction_ = 1;  // -1 against the order of the centreline's points
  bool taking_run_up_ = false;
  Route route_;
};

}  // namespace riskway
