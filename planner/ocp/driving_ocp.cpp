#include "planner/ocp/driving_ocp.hpp"

#include <algorithm>
#include <cmath>

#include "planner/ocp/body_terms.hpp"

namespace riskway {
namespace {

/// Constraint 0 is the lateral acceleration. The road's follow, and then the gaps to what stands.
constexpr int first_road_constraint = 1;
constexpr int first_gap_constraint = first_road_constraint + road_stations;
constexpr int driving_constraints = first_gap_constraint + FreeRegion::most_limits;
static_assert(driving_constraints < max_constraints, "a limit on the risk integral needs one more");

template <class T>
SingleTrackStep<T> step_from(const StageVector& stage, const Vehicle& vehicle, double duration) {
  const std::array<T, 5> v = pick<T>(stage, step_variables);
  return single_track_step(vehicle, v[0], v[1], v[2], v[3], v[4], duration);
}

OcpShape driving_shape(int intervals) {
  const VariableSet step = set_of(step_variables);
  const VariableSet sweep = set_of(sweep_variables);
  const VariableSet pose = set_of(std::array{x_at, y_at, heading_at});
  OcpShape shape{
      .intervals = intervals,
      .states = DrivingOcp::states,
      .inputs = 2,
      .constraints = driving_constraints,
      .next_depends_on = {step | set_of(std::array{x_at}), step | set_of(std::array{y_at}), step,
                          set_of(std::array{speed_at, acceleration_at}),
                          set_of(std::array{steering_at, steering_rate_at}), set_of(std::array{acceleration_at})},
      .constraint_depends_on = {set_of(std::array{speed_at, steering_at}), pose, pose, pose},
      .coupled = {sweep, set_of(motion_variables), step}};
  std::fill_n(shape.constraint_depends_on.begin() + first_gap_constraint, FreeRegion::most_limits, sweep);
  return shape;
}

}  // namespace

VariableSet DrivingOcp::risk_variables() { return set_of(body_variables); }

DrivingOcp::DrivingOcp(const DrivingScene& scene, double edge_margin)
    : scene_(scene),
      vehicle_(scene.task.vehicle),
      settings_(scene.settings),
      edge_margin_(edge_margin),
      shape_(driving_shape(settings_.horizon.intervals)),
      near_stations_(settings_.horizon.nodes()) {}

// Passing something costs by the metre as well as by the second, or a fast car would hardly give it any room.
template <class T>
T DrivingOcp::keep_clear(int stage, const StageVector& variables, std::span<T> gaps) const {
  const FreeRegion& region = regions_[stage];
  const std::array<T, 5> v = pick<T>(variables, sweep_variables);
  const Body<T> body(std::array{v[0], v[1], v[2], v[3]});
  const T yaw_rate = yaw_rate_of(vehicle_, v[3], v[4]);
  const double step = settings_.horizon.step();
  T cost{};
  for (std::size_t k = 0; k < region.count; ++k) {
    gaps[k] = region.all[k].gap(body, yaw_rate, step / 2);
    cost += obstacle_closeness(gaps[k] / scene_.style.wanted_gap(region.speed)) +
            near_miss(gaps[k] / (2 * scene_.style.least_gap + scene_.style.gap_time * region.speed));
  }
  return cost * (step + step * region.speed / vehicle_.length);
}

// The first input follows the last one after a period, and the others follow each other after a step.
template <class T>
T DrivingOcp::comfort_cost(int stage, const Motion<T>& motion) const {
  const double step = settings_.horizon.step();
  const double since_last = stage == 0 ? std::min(settings_.period, step) : step;
  return settings_.weights.comfort * step *
         discomfort(vehicle_, motion, (motion.acceleration - motion.last_acceleration) / since_last, since_last / step);
}

void DrivingOcp::evaluate(int stage, const StageVector& variables, Stage<double>& result, double* integrand) const {
  const double step = settings_.horizon.step();
  const Motion<double> motion = motion_at<double>(variables);
  const BodyTerms<double> terms =
      stage > 0 ? body_terms(scene_, stage, Body<double>(variables), near_stations_[stage], edge_margin_)
                : BodyTerms<double>{};
  if (integrand != nullptr) *integrand = terms.body_encounters;
  result.cost = terms.cost();
  result.constraints[0] = lateral_acceleration(vehicle_, motion) / vehicle_.max_lateral_acceleration;
  std::ranges::copy(terms.road, result.constraints.begin() + first_road_constraint);
  if (regions_[stage].count > 0)
    result.cost += keep_clear(stage, variables, std::span<double>(result.constraints).subspan(first_gap_constraint));
  if (stage == shape_.intervals) return;

  result.cost += comfort_cost(stage, motion);
  const auto moved = step_from<double>(variables, vehicle_, step);
  result.next = {variables[x_at] + moved.x,
                 variables[y_at] + moved.y,
                 variables[heading_at] + moved.turn,
                 motion.speed + step * motion.acceleration,
                 motion.steering + step * motion.steering_rate,
                 motion.acceleration};
}

void DrivingOcp::evaluate(int stage, const StageVector& variables, Stage<StageJet>& result, StageJet* integrand) const {
  const double step = settings_.horizon.step();
  const Motion<Jet<5>> motion = motion_at<Jet<5>>(variables);
  const BodyTerms<Jet<4>> terms =
      stage > 0 ? body_terms(scene_, stage, Body<Jet<4>>(variables), near_stations_[stage], edge_margin_)
                : BodyTerms<Jet<4>>{};
  if (integrand != nullptr) *integrand = spread(terms.body_encounters, body_variables);
  result.cost = spread(terms.cost(), body_variables);
  result.constraints[0] =
      spread(lateral_acceleration(vehicle_, motion) / vehicle_.max_lateral_acceleration, motion_variables);
  for (int k = 0; k < road_stations; ++k) {
    result.constraints[first_road_constraint + k] = spread(terms.road[k], body_variables);
  }
  if (const std::size_t count = regions_[stage].count; count > 0) {
    std::array<Jet<5>, FreeRegion::most_limits> gaps;
    result.cost += spread(keep_clear<Jet<5>>(stage, variables, gaps), sweep_variables);
    for (std::size_t k = 0; k < count; ++k)
      result.constraints[first_gap_constraint + k] = spread(gaps[k], sweep_variables);
  }
  if (stage == shape_.intervals) return;

  result.cost += spread(comfort_cost(stage, motion), motion_variables);
  const auto moved = step_from<Jet<5>>(variables, vehicle_, step);
  const auto now = [&](DrivingVariable index) { return StageJet::variable(variables[index], index); };
  result.next = {now(x_at) + spread(moved.x, step_variables),          now(y_at) + spread(moved.y, step_variables),
                 now(heading_at) + spread(moved.turn, step_variables), now(speed_at) + step * now(acceleration_at),
                 now(steering_at) + step * now(steering_rate_at),      now(acceleration_at)};
}

StageBounds DrivingOcp::bounds(int stage) const {
  StageBounds bounds = StageBounds::none();
  const auto limit = [&](DrivingVariable index, double lower, double upper) {
    bounds.lower[index] = lower;
    bounds.upper[index] = upper;
  };
  limit(acceleration_at, -vehicle_.max_braking, vehicle_.max_acceleration);
  limit(steering_rate_at, -vehicle_.steering_rate_bound(), vehicle_.steering_rate_bound());
  if (stage == 0) {
    bounds.lower.head<states>() = bounds.upper.head<states>() = variables_of(scene_.ego, {}).head<states>();
    return bounds;
  }
  limit(speed_at, -vehicle_.max_reverse_speed, vehicle_.max_speed);
  limit(steering_at, -vehicle_.steering_bound(), vehicle_.steering_bound());
  for (int k = 0; k < (scene_.reference.corridor->has_edges() ? first_gap_constraint : first_road_constraint); ++k) {
    bounds.constraint_upper[k] = k < first_road_constraint ? 1 : road_limits_[k - first_road_constraint];
    bounds.constraint_lower[k] = -bounds.constraint_upper[k];
  }
  std::ranges::transform(regions_[stage].limits(), bounds.constraint_lower.begin() + first_gap_constraint,
                         &CornerLimit::least_gap);
  return bounds;
}

StageVector DrivingOcp::variables_of(const VehicleState& state, const Control& control) const {
  StageVector variables;
  variables << rear_axle(vehicle_, state) - scene_.origin, state.pose.heading, state.speed, state.steering,
      state.acceleration, control.acceleration, control.steering_rate, 0;
  return variables;
}

Body<double> DrivingOcp::body_at(const Plan& plan, int node) const {
  return Body<double>(variables_of(plan.states.at(node), {}));
}

Trajectory DrivingOcp::start_from(const Plan& plan) {
  Trajectory trajectory;
  trajectory.reserve(settings_.horizon.nodes());
  double station = scene_.reference.ego_station;
  for (int node = 0; node <= shape_.intervals; ++node) {
    const Control control = node < shape_.intervals ? plan.controls.at(node) : Control{};
    trajectory.push_back(variables_of(plan.states.at(node), control));
    station = near_stations_[node] =
        scene_.reference.corridor->locate(scene_.origin + trajectory.back().head<2>(), station).station;
  }
  regions_ = free_regions(plan, vehicle_, scene_.style, scene_.reference.surroundings, scene_.origin);
  // An ego that is already inside the margin at an edge may stay there, or the problem would have no solution.
  const BodyTerms<double> now =
      body_terms(scene_, 0, Body<double>(trajectory.front()), near_stations_[0], edge_margin_);
  for (int k = 0; k < road_stations; ++k) road_limits_[k] = std::max(1.0, std::abs(now.road[k]) + 1e-3);
  return trajectory;
}

Plan DrivingOcp::plan_of(const Trajectory& trajectory) const {
  return roll_out(vehicle_, scene_.ego, settings_.horizon, [&](int node, const VehicleState& /*state*/) {
    return Control{trajectory.at(node)[acceleration_at], trajectory.at(node)[steering_rate_at]};
  });
}

std::vector<NamedCost> DrivingOcp::costs(const Trajectory& trajectory) const {
  BodyTerms<double> sum;
  double comfort = 0;
  double clearance = 0;
  std::array<double, FreeRegion::most_limits> gaps{};
  for (int stage = 1; stage <= shape_.intervals; ++stage) {
    const BodyTerms<double> terms =
        body_terms(scene_, stage, Body<double>(trajectory.at(stage)), near_stations_[stage], edge_margin_);
    sum.risk += terms.risk;
    sum.hidden += terms.hidden;
    sum.progress += terms.progress;
    sum.lane += terms.lane;
    sum.terminal += terms.terminal;
    sum.rules += terms.rules;
    clearance += keep_clear<double>(stage, trajectory[stage], gaps);
    comfort += comfort_cost(stage - 1, motion_at<double>(trajectory[stage - 1]));
  }
  std::vector<NamedCost> all{{"risk", sum.risk},   {"progress", sum.progress}, {"lane", sum.lane},
                             {"comfort", comfort}, {"clearance", clearance},   {"terminal", sum.terminal},
                             {"rules", sum.rules}};
  if (!scene_.hidden_field.empty()) all.push_back({"hidden", sum.hidden});
  return all;
}

double DrivingOcp::risk_cost(const Plan& plan) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    total += scene_.risk_weights[node] * encounters_at(scene_, node, body_at(plan, node)).of_all_probes;
  }
  return total;
}

double DrivingOcp::encounters(const Plan& plan, double duration) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    const double share = std::clamp(duration / plan.step - (node - 1), 0.0, 1.0);
    if (share > 0) total += share * encounters_at(scene_, node, body_at(plan, node)).of_all_probes;
  }
  return total;
}

double DrivingOcp::risk_integral(const Plan& plan) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    total += encounters_at(scene_, node, body_at(plan, node)).of_body;
  }
  return total;
}

std::vector<ActiveConstraint> DrivingOcp::active_constraints(const Trajectory& trajectory) const {
  constexpr double near = 0.99;
  std::vector<ActiveConstraint> active;
  for (int stage = 0; stage <= shape_.intervals; ++stage) {
    const double time = stage * settings_.horizon.step();
    const auto note = [&](bool is_active, std::string_view name) {
      if (!is_active) return;
      const auto open = std::ranges::find_if(active, [&](const ActiveConstraint& earlier) {
        return earlier.name == name && earlier.to > time - 1.5 * settings_.horizon.step();
      });
      (open != active.end() ? *open : active.emplace_back(ActiveConstraint{std::string(name), time, time})).to = time;
    };
    const Motion<double> motion = motion_at<double>(trajectory.at(stage));
    note(motion.acceleration > near * vehicle_.max_acceleration, "acceleration");
    note(motion.acceleration < -near * vehicle_.max_braking, "braking");
    note(std::abs(motion.steering_rate) > near * vehicle_.steering_rate_bound(),
         vehicle_.is_differential() ? "yaw acceleration" : "steering rate");
    if (stage == 0) continue;
    note(motion.speed > near * vehicle_.max_speed, "top speed");
    note(motion.speed < 0.01 - vehicle_.max_reverse_speed,
         vehicle_.max_reverse_speed > 0 ? "reverse speed" : "standstill");
    note(std::abs(motion.steering) > near * vehicle_.steering_bound(),
         vehicle_.is_differential() ? "yaw rate" : "steering angle");
    note(std::abs(lateral_acceleration(vehicle_, motion)) > near * vehicle_.max_lateral_acceleration,
         "lateral acceleration");
    std::array<double, FreeRegion::most_limits> gaps{};
    (void)keep_clear<double>(stage, trajectory[stage], gaps);
    for (std::size_t k = 0; k < regions_[stage].count; ++k) note(near * gaps[k] < scene_.style.least_gap, "obstacle");
    if (!scene_.reference.corridor->has_edges()) continue;
    const Body<double> body(trajectory[stage]);
    std::array<double, road_stations> road{};
    keep_on_road(scene_, body, locate(scene_, body, 0, near_stations_[stage]), edge_margin_, road);
    note(std::ranges::max(road) > near, "left edge");
    note(std::ranges::min(road) < -near, "right edge");
  }
  return active;
}

double DrivingOcp::merit(const Trajectory& trajectory, double smoothed_away) const {
  constexpr double penalty = 5;
  double total = 0;
  Stage<double> stage;
  for (int node = 0; node <= shape_.intervals; ++node) {
    evaluate(node, trajectory.at(node), stage);
    total += stage.cost;
    if (node < shape_.intervals) total -= smoothed_away * comfort_cost(node, motion_at<double>(trajectory[node]));
    for (int k = 0; k < first_gap_constraint; ++k) total += penalty * std::max(0.0, std::abs(stage.constraints[k]) - 1);
    for (std::size_t k = 0; k < regions_[node].count; ++k) {
      total += penalty * std::max(0.0, regions_[node].all[k].least_gap - stage.constraints[first_gap_constraint + k]) /
               vehicle_.width;
    }
  }
  return total;
}

}  // namespace riskway
