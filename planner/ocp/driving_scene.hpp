#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "planner/model/deep_pointer.hpp"
#include "planner/ocp/avoidance.hpp"
#include "planner/ocp/hidden_field.hpp"
#include "planner/reference/reference.hpp"

namespace riskway {

/// Where on the ego the avoidance is read, from its centre, and how much that counts.
struct Probe {
  Eigen::Vector2d position;
  double share = 0;
};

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

  /// Of the ego's disks, with the margin.
  [[nodiscard]] double disk_radius() const;
  /// An actor's footprint, with the room that a pedestrian or a bicycle is given at speed.
  [[nodiscard]] Shape with_courtesy(const Prediction& prediction) const;

  Task task;
  PlannerSettings settings;
  DrivingStyle style;
  DeepPointer<Avoidance> avoidance;
  DiskCover disks;
  std::vector<Probe> probes;         ///< the disks, and then a faint one ahead that keeps some room in front
  std::vector<double> risk_weights;  ///< for each node

  VehicleState ego;
  Eigen::Vector2d origin = Eigen::Vector2d::Zero();  ///< the rear axle now
  std::vector<double> shares;                        ///< of each prediction's risk, that counts
  Reference reference;
  HiddenField hidden_field;
  std::vector<Lead> leads;            ///< at the last node, standing or not
  std::optional<Range> lane_to_keep;  ///< the offsets that the rules, or someone who crosses ahead, leave the ego
};

}  // namespace riskway
