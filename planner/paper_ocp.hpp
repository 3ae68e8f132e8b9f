#pragma once

#include <Eigen/Core>
#include <span>

#include "planner/model/observation.hpp"
#include "planner/model/ocp.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

/// The open-loop problem of Steppich and Gerdts. The paper gives the horizon and the goal; the other values are ours.
struct PaperProblem {
  Horizon horizon{5, 15};
  Pose start;                    ///< of the rear axle
  Eigen::Vector2d goal{60, 0};   ///< where the rear axle must end, at any heading
  double wheelbase = 2.7;        ///< m
  double control_weight = 1e-6;  ///< rho_u
  double max_speed = 30;         ///< m/s
  double max_steering = 0.6;     ///< rad
};

/// The two parts of the paper's objective.
struct PaperCosts {
  double risk = 0;     ///< s; the time integral of the expected count in the disk
  double control = 0;  ///< with its weight

  [[nodiscard]] double total() const { return risk + control; }
};

/// The expected number of obstacle centres in a disk of `radius`, on the horizon's nodes. The maps need zero edges.
/// It is resolved far more finely than the closed loop's field, so make it once and share it among problems.
RiskField disk_count_field(std::span<const IntensityMap> maps, const Horizon& horizon, double radius);

/// Minimises the integral over time of the expected count in a disk round the rear axle, plus
/// control_weight * (speed^2 + steering^2), from a fixed pose to a fixed point. The inputs are held over each interval,
/// which is one Runge-Kutta step, and the risk is integrated by the trapezoid rule.
///
/// States: x, y, heading. Inputs: speed, steering angle.
class PaperOcp final : public Ocp {
 public:
  /// `field` must have the horizon's nodes, and outlive the problem. Throws std::invalid_argument for values that are
  /// not positive.
  PaperOcp(const PaperProblem& problem, const RiskField& field);

  /// The paper's guess: evenly along the line to the goal, with the start's heading and no steering.
  [[nodiscard]] Trajectory straight_guess() const;

  /// The objective in the paper's units. The solvers, whose tolerances suit an objective of order 1, see it divided by
  /// the control cost of the straight guess.
  [[nodiscard]] PaperCosts costs(const Trajectory& trajectory) const;

  [[nodiscard]] const OcpShape& shape() const override { return shape_; }
  [[nodiscard]] StageBounds bounds(int stage) const override;
  void evaluate(int stage, const StageVector& variables, Stage<double>& result) const override;
  void evaluate(int stage, const StageVector& variables, Stage<StageJet>& result) const override;

 private:
  [[nodiscard]] double straight_speed() const;
  [[nodiscard]] double node_time(int stage) const;
  [[nodiscard]] PaperCosts stage_costs(int stage, const StageVector& variables) const;

  PaperProblem problem_;
  const RiskField& field_;
  OcpShape shape_;
  double objective_scale_;
};

}  // namespace riskway
