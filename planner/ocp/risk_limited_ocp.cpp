#include "planner/ocp/risk_limited_ocp.hpp"

#include <algorithm>

namespace riskway {
namespace {

/// The sum takes the place of the first input, and the inputs move up into the driving problem's spare variable.
constexpr int sum_at = DrivingOcp::states;
constexpr std::array<int, max_stage_size> from_driving{0, 1, 2, 3, 4, 5, 8, 6, 7};
constexpr std::array<int, max_stage_size> to_driving{0, 1, 2, 3, 4, 5, 7, 8, 6};

StageVector driving_variables(const StageVector& variables) {
  StageVector result = variables(to_driving);
  result[from_driving[sum_at]] = 0;
  return result;
}

void reorder(StageJet& jet) { jet = {jet.value, jet.gradient(from_driving), jet.hessian(from_driving, from_driving)}; }

void reorder(VariableSet& set) {
  const VariableSet before = set;
  for (int k = 0; k < max_stage_size; ++k) set[k] = before[from_driving[k]];
}

}  // namespace

RiskLimitedOcp::RiskLimitedOcp(const DrivingOcp& driving, double limit)
    : driving_(driving), limit_(limit), shape_(driving.shape()) {
  for (VariableSet& set : shape_.next_depends_on) reorder(set);
  for (VariableSet& set : shape_.constraint_depends_on) reorder(set);
  for (VariableSet& set : shape_.coupled) reorder(set);
  const VariableSet sum = DrivingOcp::risk_variables().set(sum_at);
  shape_.next_depends_on[shape_.states++] = sum;
  shape_.constraint_depends_on[shape_.constraints++] = sum;
}

Trajectory RiskLimitedOcp::with_sum(Trajectory trajectory) const {
  double sum = 0;
  Stage<double> values;
  for (int stage = 0; stage <= shape_.intervals; ++stage) {
    StageVector& variables = trajectory.at(stage);
    variables = variables(from_driving).eval();
    variables[sum_at] = sum;
    evaluate(stage, variables, values);
    sum = values.next[sum_at];
  }
  return trajectory;
}

Trajectory RiskLimitedOcp::without_sum(Trajectory trajectory) {
  std::ranges::transform(trajectory, trajectory.begin(), driving_variables);
  return trajectory;
}

StageBounds RiskLimitedOcp::bounds(int stage) const {
  StageBounds bounds = driving_.bounds(stage);
  bounds.lower = bounds.lower(from_driving).eval();
  bounds.upper = bounds.upper(from_driving).eval();
  if (stage == 0) bounds.lower[sum_at] = bounds.upper[sum_at] = 0;
  if (stage == shape_.intervals) bounds.constraint_upper[shape_.constraints - 1] = 1;
  return bounds;
}

void RiskLimitedOcp::evaluate(int stage, const StageVector& variables, Stage<double>& result) const {
  double encounters = 0;
  driving_.evaluate(stage, driving_variables(variables), result, &encounters);
  result.next[sum_at] = result.constraints[shape_.constraints - 1] = variables[sum_at] + encounters / limit_;
}

void RiskLimitedOcp::evaluate(int stage, const StageVector& variables, Stage<StageJet>& result) const {
  StageJet encounters;
  driving_.evaluate(stage, driving_variables(variables), result, &encounters);
  reorder(result.cost);
  // The other constraints and the encounters read no input, so they are the same in both orders.
  for (int k = 0; k < sum_at; ++k) reorder(result.next[k]);
  result.next[sum_at] = result.constraints[shape_.constraints - 1] =
      StageJet::variable(variables[sum_at], sum_at) + encounters / limit_;
}

}  // namespace riskway
