#pragma once

#include <limits>
#include <span>
#include <vector>

#include "planner/geometry/footprint.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/ocp/keep_out.hpp"
#include "planner/route/route.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

/// Where on the ego the risk field is read, from its centre, and how much that counts.
struct Probe {
  Eigen::Vector2d position;
  double share = 0;
  double lead_time = 0;  ///< s; if not 0, it is this far ahead at the ego's velocity, and read only at the last node
};

/// What all the driving problems of one cycle share, whichever guess they start from.
struct DrivingScene {
  DrivingScene(Task driving_task, PlannerSettings planner_settings, Avoidance how = Avoidance::risk_field);

  /// Moves on to a new cycle, reusing the last one's memory. Every prediction needs a slice for each node.
  /// The nodes that `duration` does not reach stay empty.
  void update(const VehicleState& new_ego, const Route& new_route, std::span<const Prediction> predictions,
              double duration = std::numeric_limits<double>::infinity());

  /// Sets the risk weights. Below 1 the level scales them all. Above, the last audited node's weight grows by it, and
  /// the others by as much.
  void set_risk_level(double level);

  /// Whether it is a vehicle right behind the ego on a road, which mostly keeps its own distance.
  [[nodiscard]] bool is_follower(const Prediction& prediction) const;

  Task task;
  PlannerSettings settings;
  Avoidance avoidance;
  DiskCover disks;
  /// The disks, a faint one ahead that keeps some room in front, and then those that lead.
  std::vector<Probe> probes;
  std::vector<double> risk_weights;  ///< for each node

  VehicleState ego;
  Eigen::Vector2d origin = Eigen::Vector2d::Zero();  ///< the rear axle now
  Route route;
  RiskField field;                              ///< relative to `origin`
  std::vector<std::vector<KeepOutZone>> zones;  ///< for each node; the baselines read them in place of the field
};

}  // namespace riskway
