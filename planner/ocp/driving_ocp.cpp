#include "planner/ocp/driving_ocp.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/ray.hpp"
#include "planner/ocp/body_terms.hpp"

namespace riskway {
namespace {

/// Constraint 0 is the lateral acceleration. The road's follow, and then the gaps to what stands.
constexpr int first_road_constraint = 1;
constexpr int first_gap_constraint = first_road_constraint + road_stations;
constexpr int driving_constraints = first_gap_constraint + FreeRegion::most_limits;
static_assert(driving_constraints < max_constraints, "a limit on the risk integral needs one more");
/// A drive that moves sideways bounds its acceleration by constraint 0, and its speed by this one.
constexpr int speed_constraint = driving_constraints;

/// Adds a function of the turning variables and of the position along `normal`.
void add_along(const PackedJet& part, const Eigen::Vector2d& normal, StageJet& whole) {
  constexpr int height = 3;
  add_part(part, turning_variables, whole);
  whole.gradient.head<2>() += part.gradient[height] * normal;
  whole.hessian.topLeftCorner<2, 2>() += part.hessian[height][height] * normal * normal.transpose();
  for (int k = 0; k < height; ++k) {
    whole.hessian.col(turning_variables[k]).head<2>() += part.hessian[height][k] * normal;
    whole.hessian.row(turning_variables[k]).head<2>() += part.hessian[height][k] * normal.transpose();
  }
}

/// Sets a coordinate of the move in the world, given that and its derivative in the heading.
void set_move(const PackedJet& move, const PackedJet& turned, StageJet& whole) {
  set_part(move, motion_variables, whole);
  whole.gradient[heading_at] = turned.value;
  whole.hessian(heading_at, heading_at) = -move.value;
  for (int k = 0; k < 4; ++k) {
    whole.hessian(heading_at, motion_variables[k]) = whole.hessian(motion_variables[k], heading_at) =
        turned.gradient[k];
  }
}

template <class T>
SingleTrackStep<T> step_from(double heading, const Motion<T>& motion, const Vehicle& vehicle, double duration) {
  return single_track_step(vehicle, T{heading}, motion.speed, motion.steering, motion.acceleration,
                           motion.steering_rate, duration);
}

OcpShape driving_shape(int intervals, std::size_t actors) {
  constexpr std::size_t many_actors = 16;
  const VariableSet step = set_of(motion_variables).set(heading_at);
  const VariableSet sweep = set_of(body_variables).set(steering_at);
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
      .coupled = {sweep, set_of(std::array{last_acceleration_at, acceleration_at}), step},
      .has_parallel_stages = actors >= many_actors};
  std::fill_n(shape.constraint_depends_on.begin() + first_gap_constraint, FreeRegion::most_limits, sweep);
  return shape;
}

/// Its stages are differentiated in all variables at once.
OcpShape sliding_shape(OcpShape shape) {
  const VariableSet all = set_of(all_variables);
  shape.inputs = 3;
  shape.constraints = speed_constraint + 1;
  shape.next_depends_on.fill(all);
  shape.constraint_depends_on.fill(all);
  shape.coupled = {all};
  return shape;
}

}  // namespace

VariableSet DrivingOcp::risk_variables() { return set_of(body_variables); }

DrivingOcp::DrivingOcp(const DrivingScene& scene, double edge_margin)
    : scene_(scene),
      vehicle_(scene.task.vehicle),
      settings_(scene.settings),
      edge_margin_(edge_margin),
      shape_(driving_shape(settings_.horizon.intervals, scene.shares.size())),
      near_stations_(settings_.horizon.nodes()) {
  if (vehicle_.moves_sideways()) shape_ = sliding_shape(std::move(shape_));
}

double DrivingOcp::share_before(double arrival, int stage) const {
  return std::clamp(arrival / settings_.horizon.step() - stage + 0.5, 0.0, 1.0);
}

template <class B>
BodyTerms<typename B::Scalar> DrivingOcp::body_terms(int stage, const B& body, double arrival) const {
  if (stage == 0) return {};
  const double share = share_before(arrival, stage);
  auto terms = route_terms(scene_, scene_.node(stage, near_stations_[stage]), body, edge_margin_, share);
  terms.risk = risk_term(scene_, stage, body, share);
  return terms;
}

template <class B>
B::Scalar DrivingOcp::integrand_at(int stage, const B& body) const {
  const bool is_audited = stage > 0 && (stage - 1) * settings_.horizon.step() < settings_.audited_time() - 1e-9;
  return is_audited ? contacts_at(scene_, stage, body, ContactMeasure::chance) : typename B::Scalar{};
}

template <class T, class Visit>
void DrivingOcp::keep_clear(int stage, const StageVector& variables, const Visit& visit) const {
  const FreeRegion& region = regions_[stage];
  if (region.count == 0) return;
  const double step = settings_.horizon.step();
  const auto report = [&](std::size_t k, const T& gap) {
    visit(k, gap, step * scene_.objective.clearance.rate(scene_.node(stage, near_stations_[stage]), gap, region.speed));
  };
  if constexpr (!std::is_same_v<T, PackedJet>) {
    if (vehicle_.moves_sideways()) {
      const SlidingBody<T> body(variables, 1);
      for (std::size_t k = 0; k < region.count; ++k) {
        const Eigen::Vector2d& normal = region.all[k].normal;
        const T slide = normal.x() * body.velocity()[0] + normal.y() * body.velocity()[1];
        report(k, region.all[k].gap(normal.x() * body.x + normal.y() * body.y, body.direction, T{}, body.yaw_rate,
                                    step / 2, slide));
      }
      return;
    }
  }
  if constexpr (!std::is_same_v<T, StageJet>) {
    const auto [heading, speed, steering] = pick<T>(variables, turning_variables);
    const std::array<T, 2> direction = cosine_and_sine(heading);
    const T yaw_rate = yaw_rate_of(vehicle_, speed, steering);
    for (std::size_t k = 0; k < region.count; ++k) {
      T height{region.all[k].normal.dot(variables.head<2>())};
      if constexpr (!std::is_same_v<T, double>) height.gradient[3] = 1;
      report(k, region.all[k].gap(height, direction, speed, yaw_rate, step / 2));
    }
  }
}

template <class T>
T DrivingOcp::sliding_motion_cost(const StageVector& variables) const {
  const auto v = pick<T>(variables, all_variables);
  return settings_.horizon.step() *
         scene_.objective.discomfort.of_sliding(square(v[acceleration_at]) + square(v[side_acceleration_at]),
                                                v[steering_at], v[steering_rate_at]);
}

template <class T>
[[gnu::noinline]] void DrivingOcp::evaluate_sliding_place(int stage, const StageVector& variables, Stage<T>& result,
                                                          T* integrand) const {
  const auto v = pick<T>(variables, all_variables);
  const SlidingBody<T> body(v, scene_.reference.direction);
  const BodyTerms<T> terms = body_terms(stage, body, arrival_);
  if (integrand != nullptr) *integrand = integrand_at(stage, body);
  result.cost = terms.cost();
  result.constraints[0] = (square(v[acceleration_at]) + square(v[side_acceleration_at])) /
                          square(std::min(vehicle_.max_acceleration, vehicle_.max_braking));
  result.constraints[speed_constraint] =
      (square(v[velocity_x_at]) + square(v[velocity_y_at])) / square(vehicle_.max_speed);
  std::ranges::copy(terms.road, result.constraints.begin() + first_road_constraint);
  keep_clear<T>(stage, variables, [&](std::size_t k, const T& gap, const T& cost) {
    result.constraints[first_gap_constraint + k] = gap;
    result.cost += cost;
  });
}

template <class T>
[[gnu::noinline]] void DrivingOcp::evaluate_sliding_motion(const StageVector& variables, Stage<T>& result) const {
  const double step = settings_.horizon.step();
  const auto v = pick<T>(variables, all_variables);
  const auto [way, gain, turn] = HolonomicDrive::step(v[heading_at], v[steering_at], v[acceleration_at],
                                                      v[side_acceleration_at], v[steering_rate_at], step);
  result.cost += sliding_motion_cost<T>(variables);
  result.next[x_at] = v[x_at] + step * v[velocity_x_at] + way[0];
  result.next[y_at] = v[y_at] + step * v[velocity_y_at] + way[1];
  result.next[heading_at] = v[heading_at] + turn;
  result.next[velocity_x_at] = v[velocity_x_at] + gain[0];
  result.next[velocity_y_at] = v[velocity_y_at] + gain[1];
  result.next[steering_at] = v[steering_at] + step * v[steering_rate_at];
}

template <class T>
T DrivingOcp::motion_cost(const Motion<T>& motion) const {
  return settings_.horizon.step() * scene_.objective.discomfort.of_motion(motion);
}

// The first input follows the last one after a period, and the others follow each other after a step.
template <class T>
T DrivingOcp::jerk_cost(int stage, const T& change) const {
  const double step = settings_.horizon.step();
  const double since_last = stage == 0 ? std::min(settings_.period, step) : step;
  return since_last * scene_.objective.discomfort.of_jerk(change / since_last);
}

double DrivingOcp::comfort_cost(int stage, const StageVector& variables) const {
  if (vehicle_.moves_sideways()) return sliding_motion_cost<double>(variables);
  return motion_cost(motion_at<double>(variables)) +
         jerk_cost(stage, variables[acceleration_at] - variables[last_acceleration_at]);
}

[[gnu::flatten]] void DrivingOcp::evaluate_place(int stage, const StageVector& variables, Stage<double>& result,
                                                 double* integrand) const {
  if (vehicle_.moves_sideways()) {
    evaluate_sliding_place(stage, variables, result, integrand);
    return;
  }
  const Body<double> body(variables);
  const BodyTerms<double> terms = body_terms(stage, body, arrival_);
  if (integrand != nullptr) *integrand = integrand_at(stage, body);
  result.cost = terms.cost();
  result.constraints[0] =
      lateral_acceleration(vehicle_, motion_at<double>(variables)) / vehicle_.max_lateral_acceleration;
  std::ranges::copy(terms.road, result.constraints.begin() + first_road_constraint);
  keep_clear<double>(stage, variables, [&](std::size_t k, double gap, double cost) {
    result.constraints[first_gap_constraint + k] = gap;
    result.cost += cost;
  });
}

void DrivingOcp::evaluate(int stage, const StageVector& variables, Stage<double>& result, double* integrand) const {
  evaluate_place(stage, variables, result, integrand);
  if (stage == shape_.intervals) return;
  if (vehicle_.moves_sideways()) {
    evaluate_sliding_motion(variables, result);
    return;
  }

  const double step = settings_.horizon.step();
  const Motion<double> motion = motion_at<double>(variables);
  result.cost += comfort_cost(stage, variables);
  const auto moved = step_from(variables[heading_at], motion, vehicle_, step);
  result.next = {variables[x_at] + moved.x,
                 variables[y_at] + moved.y,
                 variables[heading_at] + moved.turn,
                 motion.speed + step * motion.acceleration,
                 motion.steering + step * motion.steering_rate,
                 motion.acceleration};
}

inline void DrivingOcp::evaluate_place(int stage, const StageVector& variables, Stage<StageJet>& result,
                                       StageJet* integrand) const {
  const Body<PackedJet> body(variables);
  const BodyTerms<PackedJet> terms = body_terms(stage, body, arrival_);
  if (integrand != nullptr) set_part(integrand_at(stage, body), body_variables, *integrand);
  set_part(terms.cost(), body_variables, result.cost);
  set_part(lateral_acceleration(vehicle_, motion_at<PackedJet>(variables)) / vehicle_.max_lateral_acceleration,
           motion_variables, result.constraints[0]);
  for (int k = 0; k < road_stations; ++k)
    set_part(terms.road[k], body_variables, result.constraints[first_road_constraint + k]);
  keep_clear<PackedJet>(stage, variables, [&](std::size_t k, const PackedJet& gap, const PackedJet& cost) {
    const Eigen::Vector2d& normal = regions_[stage].all[k].normal;
    set_part({}, turning_variables, result.constraints[first_gap_constraint + k]);
    add_along(gap, normal, result.constraints[first_gap_constraint + k]);
    if (cost.value > 0) add_along(cost, normal, result.cost);
  });
}

void DrivingOcp::evaluate(int stage, const StageVector& variables, Stage<StageJet>& result, StageJet* integrand) const {
  if (vehicle_.moves_sideways()) {
    evaluate_sliding_place(stage, variables, result, integrand);
    if (stage < shape_.intervals) evaluate_sliding_motion(variables, result);
    return;
  }
  vectorised([&] {
    evaluate_place(stage, variables, result, integrand);
    if (stage == shape_.intervals) return;

    constexpr std::array accelerations{acceleration_at, last_acceleration_at};
    const double step = settings_.horizon.step();
    const Motion<PackedJet> motion = motion_at<PackedJet>(variables);
    const auto [now, last] = pick<PackedJet>(variables, accelerations);
    add_part(motion_cost(motion), motion_variables, result.cost);
    add_part(jerk_cost(stage, now - last), accelerations, result.cost);
    const auto moved = step_from(variables[heading_at], motion, vehicle_, step);
    set_move(moved.x, -moved.y, result.next[x_at]);
    set_move(moved.y, moved.x, result.next[y_at]);
    set_part(moved.turn, motion_variables, result.next[heading_at]);
    for (const DrivingVariable index : {x_at, y_at, heading_at}) {
      result.next[index].value += variables[index];
      result.next[index].gradient[index] += 1;
    }
    set_part(motion.speed + step * motion.acceleration, motion_variables, result.next[speed_at]);
    set_part(motion.steering + step * motion.steering_rate, motion_variables, result.next[steering_at]);
    set_part(motion.acceleration, motion_variables, result.next[last_acceleration_at]);
  });
}

StageBounds DrivingOcp::bounds(int stage) const {
  StageBounds bounds = StageBounds::none();
  const auto limit = [&](DrivingVariable index, double lower, double upper) {
    bounds.lower[index] = lower;
    bounds.upper[index] = upper;
  };
  const bool slides = vehicle_.moves_sideways();
  if (!slides) limit(acceleration_at, -vehicle_.max_braking, vehicle_.max_acceleration);
  limit(steering_rate_at, -vehicle_.steering_rate_bound(), vehicle_.steering_rate_bound());
  if (slides && stage < shape_.intervals) bounds.constraint_upper[0] = 1;
  if (stage == 0) {
    bounds.lower.head<states>() = bounds.upper.head<states>() = variables_of(scene_.ego, {}).head<states>();
    return bounds;
  }
  if (slides) {
    bounds.constraint_upper[speed_constraint] = 1;
  } else {
    limit(speed_at, -vehicle_.max_reverse_speed, vehicle_.max_speed);
    bounds.constraint_lower[0] = -(bounds.constraint_upper[0] = 1);
  }
  limit(steering_at, -vehicle_.steering_bound(), vehicle_.steering_bound());
  for (int k = 0; scene_.reference.corridor->has_edges() && k < road_stations; ++k) {
    bounds.constraint_upper[first_road_constraint + k] = road_limits_[k];
    bounds.constraint_lower[first_road_constraint + k] = -road_limits_[k];
  }
  std::ranges::transform(regions_[stage].limits(), bounds.constraint_lower.begin() + first_gap_constraint,
                         &CornerLimit::least_gap);
  return bounds;
}

StageVector DrivingOcp::variables_of(const VehicleState& state, const Control& control) const {
  StageVector variables;
  variables << rear_axle(vehicle_, state) - scene_.origin, state.pose.heading, state.speed, state.steering,
      state.acceleration, control.acceleration, control.steering_rate, control.side_acceleration;
  if (vehicle_.moves_sideways()) variables(std::array<int, 2>{velocity_x_at, velocity_y_at}) = state.velocity();
  return variables;
}

double DrivingOcp::contacts_on(const Plan& plan, int node, ContactMeasure measure) const {
  return with_body(variables_of(plan.states.at(node), {}),
                   [&](const auto& body) { return contacts_at(scene_, node, body, measure); });
}

std::array<double, road_stations> DrivingOcp::road_values(int stage, const StageVector& variables) const {
  std::array<double, road_stations> road{};
  if (!scene_.reference.corridor->has_edges()) return road;
  const Body<double> body(variables);
  const PlanNode node = scene_.node(stage, near_stations_[stage]);
  scene_.objective.lane.near_edges(node, body, node.locate(body, 0, node.near_station), edge_margin_, road);
  return road;
}

Trajectory DrivingOcp::trajectory_of(const Plan& plan) const {
  Trajectory trajectory;
  trajectory.reserve(settings_.horizon.nodes());
  for (int node = 0; node <= shape_.intervals; ++node)
    trajectory.push_back(
        variables_of(plan.states.at(node), node < shape_.intervals ? plan.controls.at(node) : Control{}));
  return trajectory;
}

double DrivingOcp::arrival_of(const Trajectory& trajectory) const {
  constexpr double never = std::numeric_limits<double>::infinity();
  const Reference& reference = scene_.reference;
  if (reference.corridor->has_edges() || !reference.ends_at_speed) return never;
  const Eigen::Vector2d goal = scene_.task.goal.position - scene_.origin;
  const auto centre_at = [&](int node) {
    return centre_pose(vehicle_, trajectory[node].head<2>(), trajectory[node][heading_at]).position;
  };
  // It aims a little inside, so that the next cycle's plan still gets there.
  const Edge inside{goal, goal, 0.9 * scene_.task.goal.radius};
  for (int node = 0; node < shape_.intervals; ++node) {
    if ((trajectory[node].head<2>() - goal).norm() >
        inside.radius + vehicle_.length + (trajectory[node + 1] - trajectory[node]).head<2>().norm())
      continue;
    const Eigen::Vector2d from = centre_at(node);
    if (const double share = Ray{from, centre_at(node + 1) - from}.hit(inside); share <= 1)
      return (node + share) * settings_.horizon.step();
  }
  return never;
}

Trajectory DrivingOcp::start_from(const Plan& plan) {
  Trajectory trajectory = trajectory_of(plan);
  double station = scene_.reference.ego_station;
  for (int node = 0; node <= shape_.intervals; ++node) {
    station = near_stations_[node] =
        scene_.reference.corridor->locate(scene_.origin + trajectory[node].head<2>(), station).station;
  }
  arrival_ = arrival_of(trajectory);
  regions_ = free_regions(plan, vehicle_, scene_.style, scene_.reference.least_gap, scene_.reference.surroundings,
                          scene_.origin);
  // An ego that is already inside the margin at an edge may stay there, or the problem would have no solution.
  const std::array<double, road_stations> road = road_values(0, trajectory.front());
  for (int k = 0; k < road_stations; ++k) road_limits_[k] = std::max(1.0, std::abs(road[k]) + 1e-3);
  return trajectory;
}

Plan DrivingOcp::plan_of(const Trajectory& trajectory) const {
  return roll_out(vehicle_, scene_.ego, settings_.horizon, [&](int node, const VehicleState& /*state*/) {
    return Control{trajectory.at(node)[acceleration_at], trajectory.at(node)[steering_rate_at],
                   trajectory.at(node)[side_acceleration_at]};
  });
}

std::vector<NamedCost> DrivingOcp::costs(const Trajectory& trajectory) const {
  BodyTerms<double> sum;
  double comfort = 0;
  double clearance = 0;
  const double arrival = arrival_of(trajectory);
  for (int stage = 1; stage <= shape_.intervals; ++stage) {
    const BodyTerms<double> terms =
        with_body(trajectory.at(stage), [&](const auto& body) { return body_terms(stage, body, arrival); });
    sum.risk += terms.risk;
    sum.hidden += terms.hidden;
    sum.progress += terms.progress;
    sum.lane += terms.lane;
    sum.terminal += terms.terminal;
    sum.rules += terms.rules;
    clearance += terms.courtesy;
    keep_clear<double>(stage, trajectory[stage],
                       [&](std::size_t /*index*/, double /*gap*/, double cost) { clearance += cost; });
    comfort += comfort_cost(stage - 1, trajectory[stage - 1]);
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
    total += scene_.risk_weights[node] * contacts_on(plan, node, ContactMeasure::harm);
  }
  return total;
}

double DrivingOcp::encounters(const Plan& plan, double duration) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    const double share = std::clamp(duration / plan.step - (node - 1), 0.0, 1.0);
    if (share > 0) total += share * contacts_on(plan, node, ContactMeasure::chance);
  }
  return total;
}

double DrivingOcp::risk_integral(const Plan& plan) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    total +=
        with_body(variables_of(plan.states.at(node), {}), [&](const auto& body) { return integrand_at(node, body); });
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
    const StageVector& variables = trajectory.at(stage);
    const bool rolls = !vehicle_.moves_sideways();
    Motion<double> motion = motion_at<double>(variables);
    if (!rolls) {
      motion.speed = std::hypot(variables[velocity_x_at], variables[velocity_y_at]);
      motion.acceleration = std::hypot(motion.acceleration, variables[side_acceleration_at]);
    }
    note(motion.acceleration > near * vehicle_.max_acceleration, "acceleration");
    note(motion.acceleration < -near * vehicle_.max_braking, "braking");
    note(std::abs(motion.steering_rate) > near * vehicle_.steering_rate_bound(), vehicle_.traits().steering_rate);
    if (stage == 0) continue;
    note(motion.speed > near * vehicle_.max_speed, "top speed");
    note(rolls && motion.speed < 0.01 - vehicle_.max_reverse_speed,
         vehicle_.max_reverse_speed > 0 ? "reverse speed" : "standstill");
    note(std::abs(motion.steering) > near * vehicle_.steering_bound(), vehicle_.traits().steering);
    note(rolls && std::abs(lateral_acceleration(vehicle_, motion)) > near * vehicle_.max_lateral_acceleration,
         "lateral acceleration");
    keep_clear<double>(stage, trajectory[stage], [&](std::size_t /*index*/, double gap, double /*cost*/) {
      note(near * gap < scene_.style.least_gap, "obstacle");
    });
    const std::array<double, road_stations> road = road_values(stage, variables);
    note(std::ranges::max(road) > near, "left edge");
    note(std::ranges::min(road) < -near, "right edge");
  }
  return active;
}

}  // namespace riskway
