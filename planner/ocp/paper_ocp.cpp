#include "planner/paper_ocp.hpp"

#include <algorithm>
#include <stdexcept>

#include "planner/model/single_track.hpp"

namespace riskway {
namespace {

constexpr int paper_heading = 2;
constexpr int paper_speed = 3;
constexpr int paper_steering = 4;

OcpShape paper_shape(int intervals) {
  const VariableSet x(0b00001);
  const VariableSet y(0b00010);
  const VariableSet step(0b11100);
  return {.intervals = intervals,
          .states = 3,
          .inputs = 2,
          .constraints = 0,
          .next_depends_on = {x | step, y | step, step},
          .constraint_depends_on = {},
          .coupled = {x | y, step}};
}

/// Sets `whole` to a function of the N variables that start at `first`.
template <int N>
void set_stage_jet(StageJet& whole, const Jet<N>& part, int first) {
  whole.value = part.value;
  whole.gradient.setZero();
  whole.hessian.setZero();
  whole.gradient.segment<N>(first) = part.gradient;
  whole.hessian.block<N, N>(first, first) = part.hessian;
}

}  // namespace

RiskField disk_count_field(std::span<const IntensityMap> maps, const Horizon& horizon, double radius) {
  // The field is blurred by 0.6 spacings, which here widens a disk's own spread of radius / 2 by under 0.3 %.
  constexpr double spacings_per_radius = 16;
  RiskField field;
  field.reset({.nodes = horizon.nodes(),
               .node_spacing = horizon.step(),
               .disk_radius = radius,
               .max_spacing = radius / spacings_per_radius});
  for (int node = 0; node < horizon.nodes(); ++node) {
    for (const IntensityMap& map : maps) {
      const SliceBlend blend = map.blend_at(node * horizon.step());
      const auto add = [&](const MapSlice& slice, double share) {
        // Times that were read from text miss their node by a rounding.
        if (share > 1e-9) field.add(node, slice.density, blend.pose(), {0, 0}, {}, map.weight * share);
      };
      add(*blend.before, 1 - blend.share);
      add(*blend.after, blend.share);
    }
  }
  return field;
}

PaperOcp::PaperOcp(const PaperProblem& problem, const RiskField& field)
    : problem_(problem),
      field_(field),
      shape_(paper_shape(problem.horizon.intervals)),
      objective_scale_(1 /
                       (problem.control_weight * problem.horizon.duration * square(std::max(straight_speed(), 1.0)))) {
  const bool positive = problem.horizon.duration > 0 && problem.horizon.intervals > 0 && problem.wheelbase > 0 &&
                        problem.control_weight > 0 && problem.max_speed > 0 && problem.max_steering > 0;
  if (!positive) throw std::invalid_argument("the problem's horizon, wheelbase, weight and limits must be positive");
}

double PaperOcp::straight_speed() const {
  return (problem_.goal - problem_.start.position).norm() / problem_.horizon.duration;
}

double PaperOcp::node_time(int stage) const {
  return (stage == 0 || stage == shape_.intervals ? 0.5 : 1) * problem_.horizon.step();
}

Trajectory PaperOcp::straight_guess() const {
  Trajectory guess(problem_.horizon.nodes(), StageVector::Zero());
  for (int stage = 0; stage <= shape_.intervals; ++stage) {
    const double share = static_cast<double>(stage) / shape_.intervals;
    guess[stage].head<2>() = (1 - share) * problem_.start.position + share * problem_.goal;
    guess[stage][paper_heading] = problem_.start.heading;
    if (stage < shape_.intervals) guess[stage][paper_speed] = straight_speed();
  }
  return guess;
}

PaperCosts PaperOcp::stage_costs(int stage, const StageVector& variables) const {
  const double held_for = stage < shape_.intervals ? problem_.horizon.step() : 0;
  return {node_time(stage) * field_.expected_count(stage, variables.head<2>()).value,
          held_for * problem_.control_weight * variables.segment<2>(paper_speed).squaredNorm()};
}

PaperCosts PaperOcp::costs(const Trajectory& trajectory) const {
  PaperCosts sum;
  for (int stage = 0; stage <= shape_.intervals; ++stage) {
    const PaperCosts part = stage_costs(stage, trajectory.at(stage));
    sum = {sum.risk + part.risk, sum.control + part.control};
  }
  return sum;
}

StageBounds PaperOcp::bounds(int stage) const {
  StageBounds bounds = StageBounds::none();
  bounds.lower.segment<2>(paper_speed) << 0, -problem_.max_steering;
  bounds.upper.segment<2>(paper_speed) << problem_.max_speed, problem_.max_steering;
  if (stage == 0) {
    bounds.lower.head<3>() << problem_.start.position, problem_.start.heading;
    bounds.upper.head<3>() = bounds.lower.head<3>();
  }
  if (stage == shape_.intervals) bounds.lower.head<2>() = bounds.upper.head<2>() = problem_.goal;
  return bounds;
}

void PaperOcp::evaluate(int stage, const StageVector& variables, Stage<double>& result) const {
  result.cost = objective_scale_ * stage_costs(stage, variables).total();
  if (stage == shape_.intervals) return;
  const auto moved = single_track_step(variables[paper_heading], variables[paper_speed], variables[paper_steering],
                                       problem_.wheelbase, problem_.horizon.step());
  result.next = {variables[0] + moved.x, variables[1] + moved.y, variables[paper_heading] + moved.turn};
}

void PaperOcp::evaluate(int stage, const StageVector& variables, Stage<StageJet>& result) const {
  set_stage_jet(result.cost, objective_scale_ * node_time(stage) * field_.expected_count(stage, variables.head<2>()),
                0);
  if (stage == shape_.intervals) return;
  const double step = problem_.horizon.step();
  const double weight = objective_scale_ * step * problem_.control_weight;
  const Eigen::Vector2d inputs = variables.segment<2>(paper_speed);
  result.cost.value += weight * inputs.squaredNorm();
  result.cost.gradient.segment<2>(paper_speed) = 2 * weight * inputs;
  result.cost.hessian.diagonal().segment<2>(paper_speed).setConstant(2 * weight);

  const auto moved = single_track_step(Jet<3>::variable(variables[paper_heading], 0), Jet<3>::variable(inputs[0], 1),
                                       Jet<3>::variable(inputs[1], 2), problem_.wheelbase, step);
  const std::array changes{&moved.x, &moved.y, &moved.turn};
  for (int state = 0; state < shape_.states; ++state) {
    set_stage_jet(result.next[state], *changes[state] + variables[state], paper_heading);
    result.next[state].gradient[state] += 1;
  }
}

}  // namespace riskway
