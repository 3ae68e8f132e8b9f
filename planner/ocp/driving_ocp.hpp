#pragma once

#include <limits>
#include <vector>

#include "planner/model/ocp.hpp"
#include "planner/ocp/driving_scene.hpp"
#include "planner/ocp/free_region.hpp"
#include "planner/ocp/stage_variables.hpp"

namespace riskway {

template <class T>
struct BodyTerms;

/// One cycle's optimal control problem: minimise the scene's objective within
/// the vehicle's limits and the road's edges, and clear of what stands.
///
/// States: the rear axle's position relative to where it is now, heading, speed, steering angle and last acceleration.
/// Inputs: acceleration and steering rate. A drive that moves sideways has its velocity in the world in place of the
/// speed and the last acceleration, and its side acceleration as a third input.
class DrivingOcp final : public Ocp {
 public:
  static constexpr int states = 6;
  /// Those on which the encounters depend.
  static VariableSet risk_variables();

  static constexpr double usual_edge_margin = 0.03;
  /// Of the discomfort of a plan from a simple controller, what a solver would not smooth away.
  static constexpr double rough_comfort_share = 0.3;

  /// The scene must outlive the problem. `edge_margin` is kept from the road's edges, in vehicle widths. Call
  /// `start_from` before anything else.
  explicit DrivingOcp(const DrivingScene& scene, double edge_margin = usual_edge_margin);

  /// States `plan` in the problem's variables. From now on each node is looked for near the stretch of the corridor
  /// where that plan has it, which keeps the legs of a hairpin apart, and passes what stands on the plan's side.
  Trajectory start_from(const Plan& plan);

  /// The plan that the trajectory's inputs give.
  [[nodiscard]] Plan plan_of(const Trajectory& trajectory) const;

  /// The objective, term by term, up to where the trajectory itself reaches the goal.
  [[nodiscard]] std::vector<NamedCost> costs(const Trajectory& trajectory) const;

  /// The objective's risk term alone, for which the scene needs no reference.
  [[nodiscard]] double risk_cost(const Plan& plan) const;

  /// Those expected in the first `duration` seconds of a plan, without weight or discount.
  [[nodiscard]] double encounters(const Plan& plan, double duration) const;

  /// The encounters of the ego's body for as long as the audit looks, without weight or discount.
  [[nodiscard]] double risk_integral(const Plan& plan) const;

  /// Ranks plans that no solver has seen, without `start_from`: the objective with a penalty on broken constraints, and
  /// with only `comfort_share` of the discomfort. It is infinite if it is above `bound`, which saves time.
  [[nodiscard]] double merit(const Plan& plan, double comfort_share = 1,
                             double bound = std::numeric_limits<double>::infinity()) const;

  /// The limits that the trajectory is within 1 % of.
  [[nodiscard]] std::vector<ActiveConstraint> active_constraints(const Trajectory& trajectory) const;

  [[nodiscard]] const OcpShape& shape() const override { return shape_; }
  [[nodiscard]] StageBounds bounds(int stage) const override;
  void evaluate(int stage, const StageVector& variables, Stage<double>& result) const override {
    evaluate(stage, variables, result, nullptr);
  }
  void evaluate(int stage, const StageVector& variables, Stage<StageJet>& result) const override {
    evaluate(stage, variables, result, nullptr);
  }
  /// These also give the stage's part of the risk integral, unless its place is null.
  void evaluate(int stage, const StageVector& variables, Stage<double>& result, double* integrand) const;
  void evaluate(int stage, const StageVector& variables, Stage<StageJet>& result, StageJet* integrand) const;

 private:
  /// Calls `visit(index, gap, cost)` for each limit of the stage's free region. A packed jet's variables are the
  /// turning ones, and then the position along the limit's normal.
  template <class T, class Visit>
  void keep_clear(int stage, const StageVector& variables, const Visit& visit) const;
  /// Returns `visit(body)` with the stage's body, of the type that the drive has.
  template <class Visit>
  [[nodiscard]] auto with_body(const StageVector& variables, const Visit& visit) const {
    return vehicle_.moves_sideways() ? visit(SlidingBody<double>(variables, scene_.reference.direction))
                                     : visit(Body<double>(variables));
  }
  /// For a drive that moves sideways. The first does what `evaluate_place` does, and the second the rest.
  template <class T>
  void evaluate_sliding_place(int stage, const StageVector& variables, Stage<T>& result, T* integrand) const;
  template <class T>
  void evaluate_sliding_motion(const StageVector& variables, Stage<T>& result) const;
  template <class T>
  [[nodiscard]] T sliding_motion_cost(const StageVector& variables) const;
  template <class T>
  [[nodiscard]] T motion_cost(const Motion<T>& motion) const;
  /// Of a change in the acceleration.
  template <class T>
  [[nodiscard]] T jerk_cost(int stage, const T& change) const;
  [[nodiscard]] double comfort_cost(int stage, const StageVector& variables) const;
  /// Sets the constraints, and the cost apart from comfort.
  void evaluate_place(int stage, const StageVector& variables, Stage<double>& result, double* integrand) const;
  void evaluate_place(int stage, const StageVector& variables, Stage<StageJet>& result, StageJet* integrand) const;
  template <class B>
  [[nodiscard]] BodyTerms<typename B::Scalar> body_terms(int stage, const B& body, double arrival) const;
  template <class B>
  [[nodiscard]] B::Scalar integrand_at(int stage, const B& body) const;
  [[nodiscard]] double contacts_on(const Plan& plan, int node, ContactMeasure measure) const;
  /// When the trajectory passes through a goal that ends the run, which lanes leave to their own term; else infinite.
  [[nodiscard]] double arrival_of(const Trajectory& trajectory) const;
  /// Of a node's time, before that.
  [[nodiscard]] double share_before(double arrival, int stage) const;
  [[nodiscard]] double wall_penalty(const PlanNode& node, const VehicleState& state) const;
  [[nodiscard]] Trajectory trajectory_of(const Plan& plan) const;
  /// The road's constraints, which are 0 without edges.
  [[nodiscard]] std::array<double, 3> road_values(int stage, const StageVector& variables) const;
  [[nodiscard]] StageVector variables_of(const VehicleState& state, const Control& control) const;

  const DrivingScene& scene_;
  const Vehicle& vehicle_;
  const PlannerSettings& settings_;
  double edge_margin_;
  OcpShape shape_;
  double arrival_ = 0;  // of the guess
  std::array<double, 3> road_limits_{};
  std::vector<double> near_stations_;
  std::vector<FreeRegion> regions_;
};

}  // namespace riskway
