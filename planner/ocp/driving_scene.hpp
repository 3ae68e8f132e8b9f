#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "planner/model/deep_pointer.hpp"
#include "planner/objective/objective.hpp"
#include "planner/objective/zones.hpp"
#include "planner/ocp/avoidance.hpp"
#include "planner/ocp/hidden_field.hpp"
#include "planner/reference/room.hpp"

namespace riskway {

/// What all the driving problems of one cycle share, whichever guess they start from.
struct DrivingScene {
  DrivingScene(Task driving_task, PlannerSettings planner_settings,
               std::unique_ptr<Avoidance> how = std::make_unique<RiskAvoidance>());

  void take_task(const Task& new_task) { *this = {new_task, settings, avoidance->deep_copy()}; }

  /// Moves on to a new cycle, reusing the last one's memory. Every prediction needs a slice for each node.
  void update(const VehicleState& new_ego, const Reference& new_reference, std::span<const Prediction> predictions,
              const HiddenUsers* hidden = nullptr);
  /// The same for the risk term alone, and only for the nodes that `duration` reaches.
  void update_risk(const VehicleState& new_ego, std::span<const Prediction> predictions,
                   double duration = std::numeric_limits<double>::infinity());

  /// Sets the risk weights, which the level scales. A plan's budget counts late risk in full, so under one a level
  /// above 1 raises all audited nodes' weights by as much as the last one's.
  void set_risk_level(double level);

  /// Of a contact with that actor, which must have a manoeuvre.
  [[nodiscard]] Severity severity_of(const Prediction& prediction) const;

  [[nodiscard]] PlanNode node(int index, double near_station) const {
    return {reference, ego, origin, settings.horizon, index, near_station};
  }

  Task task;
  PlannerSettings settings;
  DrivingStyle style;
  DeepPointer<Avoidance> avoidance;
  Objective objective;
  Disks disks;
  Severity hidden_severity;
  std::vector<double> risk_weights;  ///< for each node

  VehicleState ego;
  Eigen::Vector2d origin = Eigen::Vector2d::Zero();  ///< the rear axle now
  std::vector<double> shares;                        ///< of each prediction's risk, that counts
  Reference reference;
  Room room;
  std::span<const Prediction> expected;  ///< this cycle's predictions, with those who make way for the ego
  Zones courtesy_zones;
  HiddenField hidden_field;

 private:
  void update_courtesy(std::span<const Prediction> predictions);

  std::vector<Prediction> moved_;
  std::vector<Prediction> braking_;
};

}  // namespace riskway
