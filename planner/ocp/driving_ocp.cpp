#include "planner/ocp/driving_ocp.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "planner/model/single_track.hpp"
#include "planner/ocp/driving_costs.hpp"

namespace riskway {
namespace {

enum DrivingVariable : std::uint8_t {
  x_at,
  y_at,
  heading_at,
  speed_at,
  steering_at,
  last_acceleration_at,
  acceleration_at,
  steering_rate_at
};

// Each part of a stage is differentiated only in the variables that it reads.
constexpr std::array body_variables{x_at, y_at, heading_at, speed_at};
constexpr std::array motion_variables{speed_at, steering_at, last_acceleration_at, acceleration_at, steering_rate_at};
constexpr std::array step_variables{heading_at, speed_at, steering_at, acceleration_at, steering_rate_at};

/// Constraint 0 is the lateral acceleration; the road's follow.
constexpr int first_road_constraint = 1;

template <std::size_t N>
using Variables = std::array<DrivingVariable, N>;

template <std::size_t N>
VariableSet set_of(const Variables<N>& variables) {
  VariableSet set;
  for (const DrivingVariable index : variables) set.set(index);
  return set;
}

template <class T, std::size_t N>
std::array<T, N> pick(const StageVector& stage, const Variables<N>& variables) {
  std::array<T, N> picked{};
  for (std::size_t k = 0; k < N; ++k) {
    if constexpr (std::is_same_v<T, double>) {
      picked[k] = stage[variables[k]];
    } else {
      picked[k] = T::variable(stage[variables[k]], static_cast<int>(k));
    }
  }
  return picked;
}

/// Restates a function of some of the stage's variables as one of them all.
template <int N, std::size_t Count>
StageJet spread(const Jet<N>& part, const Variables<Count>& variables) {
  StageJet whole{part.value};
  for (int j = 0; j < N; ++j) {
    whole.gradient[variables[j]] = part.gradient[j];
    for (int i = 0; i < N; ++i) whole.hessian(variables[i], variables[j]) = part.hessian(i, j);
  }
  return whole;
}

template <class T>
Motion<T> motion_at(const StageVector& stage) {
  const std::array<T, 5> v = pick<T>(stage, motion_variables);
  return {v[0], v[1], v[2], v[3], v[4]};
}

template <class T>
SingleTrackStep<T> step_from(const StageVector& stage, const Vehicle& vehicle, double duration) {
  const std::array<T, 5> v = pick<T>(stage, step_variables);
  return single_track_step(vehicle, v[0], v[1], v[2], v[3], v[4], duration);
}

OcpShape driving_shape(int intervals, int constraints) {
  const VariableSet step = set_of(step_variables);
  const VariableSet body = set_of(body_variables);
  const VariableSet pose = set_of(std::array{x_at, y_at, heading_at});
  return {.intervals = intervals,
          .states = DrivingOcp::states,
          .inputs = 2,
          .constraints = constraints,
          .next_depends_on = {step | set_of(std::array{x_at}), step | set_of(std::array{y_at}), step,
                              set_of(std::array{speed_at, acceleration_at}),
                              set_of(std::array{steering_at, steering_rate_at}), set_of(std::array{acceleration_at})},
          .constraint_depends_on = {set_of(std::array{speed_at, steering_at}), pose, pose, pose},
          .coupled = {body, step, set_of(std::array{last_acceleration_at, acceleration_at})}};
}

}  // namespace

/// The variables on which risk, progress and the road depend.
template <class T>
struct DrivingOcp::Body {
  explicit Body(const StageVector& stage) : Body(pick<T>(stage, body_variables)) {}
  explicit Body(const std::array<T, 4>& v)
      : x(v[0]), y(v[1]), heading(v[2]), speed(v[3]), direction(cosine_and_sine(heading)) {}

  /// The point that is `ahead` of the rear axle and `left` of the long axis.
  [[nodiscard]] std::array<T, 2> point(double ahead, double left) const {
    return {x + ahead * direction[0] - left * direction[1], y + ahead * direction[1] + left * direction[0]};
  }

  T x;
  T y;
  T heading;
  T speed;
  std::array<T, 2> direction;
};

/// Where the body is in the corridor.
template <class T>
struct DrivingOcp::FrenetPose {
  const CorridorPlace<T>& axle;
  const T& station;  // of the centre
  const T& offset;
  const T& cos_error;  // of the heading
};

template <class T>
struct DrivingOcp::Encounters {
  T of_body{};
  T of_all_probes{};
};

/// Weighted and integrated over the node's time.
template <class T>
struct DrivingOcp::BodyTerms {
  T body_encounters{};  // not weighted
  T risk{};
  T progress{};
  T lane{};
  std::array<T, road_stations> road{};  // -1 at the right edge, 1 at the left
};

VariableSet DrivingOcp::risk_variables() { return set_of(body_variables); }

DrivingOcp::DrivingOcp(const DrivingScene& scene)
    : scene_(scene),
      vehicle_(scene.task.vehicle),
      settings_(scene.settings),
      shape_(driving_shape(settings_.horizon.intervals, first_road_constraint + (scene.task.road ? road_stations : 0))),
      near_stations_(settings_.horizon.nodes()) {}

template <class T>
CorridorPlace<T> DrivingOcp::locate(const Body<T>& body, double ahead, double near_station) const {
  const std::array<T, 2> point = body.point(ahead, 0);
  const Eigen::Vector2d world = scene_.origin + Eigen::Vector2d(value_of(point[0]), value_of(point[1]));
  if constexpr (std::is_same_v<T, double>) {
    return scene_.route.corridor->locate(world, near_station);
  } else {
    const CorridorPlace<Jet2> place = scene_.route.corridor->locate_jet(world, near_station);
    return {compose(place.station, point), compose(place.offset, point), compose(place.heading, point),
            compose(place.left, point),    compose(place.right, point),  compose(place.speed, point)};
  }
}

template <class T>
DrivingOcp::Encounters<T> DrivingOcp::encounters_at(int stage, const Body<T>& body) const {
  const std::array<T, 2> velocity{body.speed * body.direction[0], body.speed * body.direction[1]};
  const Eigen::Vector2d velocity_value(value_of(velocity[0]), value_of(velocity[1]));
  Encounters<T> result;
  T& encounters = result.of_all_probes;
  const bool is_audited = (stage - 1) * settings_.horizon.step() < settings_.audited_time() - 1e-9;
  for (std::size_t k = 0; k < scene_.probes.size(); ++k) {
    const auto& [disk, share, lead_time] = scene_.probes[k];
    if (k == scene_.disks.centres.size() && is_audited) result.of_body = encounters;
    if (lead_time > 0 && stage < shape_.intervals) break;
    std::array<T, 2> centre = body.point(vehicle_.centre_offset() + disk.x(), disk.y());
    if (lead_time > 0) centre = {centre[0] + lead_time * velocity[0], centre[1] + lead_time * velocity[1]};
    const Eigen::Vector2d centre_value(value_of(centre[0]), value_of(centre[1]));
    if (scene_.avoidance != Avoidance::risk_field) {
      for (const KeepOutZone& zone : scene_.zones[stage]) {
        encounters += share * zone.intrusion(centre, velocity, settings_.horizon.step());
      }
    } else if constexpr (std::is_same_v<T, double>) {
      encounters += share * scene_.field.encounters(stage, centre_value, velocity_value);
    } else if (const Jet<4> met = scene_.field.encounters_jet(stage, centre_value, velocity_value); met.value != 0) {
      encounters += share * compose(met, std::array{centre[0], centre[1], velocity[0], velocity[1]});
    }
  }
  return result;
}

template <class T>
void DrivingOcp::add_road_terms(const Body<T>& body, const CorridorPlace<T>& at_axle, BodyTerms<T>& terms) const {
  constexpr double edge_margin = 0.03;  // vehicle widths, as are all lengths here
  const double along_path = std::cos(value_of(body.heading) - value_of(at_axle.heading));
  const double half_length = vehicle_.length / 2;
  const std::array stations{vehicle_.centre_offset() - half_length, 0.0, vehicle_.centre_offset() + half_length};
  for (int k = 0; k < road_stations; ++k) {
    const CorridorPlace<T> place =
        stations[k] == 0 ? at_axle : locate(body, stations[k], value_of(at_axle.station) + stations[k] * along_path);
    const T half_extent = 0.5 * root(square(cosine(body.heading - place.heading)) + 0.01);
    const T from_middle = (place.offset + 0.5 * (place.right - place.left)) / vehicle_.width;
    const T room = (place.left + place.right) / (2 * vehicle_.width) - half_extent - edge_margin;
    const T positive_room = 0.5 * (room + root(square(room) + square(edge_margin)));
    terms.road[k] = from_middle * reciprocal(positive_room);
    terms.lane += (edge_closeness(room - from_middle) + edge_closeness(room + from_middle)) / road_stations;
  }
}

template <class T>
T DrivingOcp::progress_to_goal(int stage, const Body<T>& body, const FrenetPose<T>& at) const {
  const double step = settings_.horizon.step();
  T progress = step * velocity_error(body.speed, at.axle.speed, at.cos_error);
  if (stage == shape_.intervals) {
    // The last velocity lasts a while longer, or overtaking would never pay.
    constexpr double terminal_duration = 1.5;  // s
    // A turn is worth more than the ground that is lost while making it.
    progress += terminal_duration * velocity_error(body.speed, at.axle.speed, at.cos_error) +
                (2 + 8 * vehicle_.turning_room() / scene_.task.cruise_speed) * turn_still_needed(at.cos_error);
  }
  // The ego drives through the goal at speed, and owes no progress beyond it.
  const double goal_zone = std::max(scene_.task.goal.radius, 0.3 * scene_.task.cruise_speed);
  const T past_goal = (at.station - scene_.route.goal_station) / goal_zone;
  progress = progress * falling_step(2.0 * past_goal - 3) +
             step * scene_.task.cruise_speed / goal_zone *
                 goal_miss(past_goal, (at.offset - scene_.route.goal_offset) / scene_.task.goal.radius);
  progress += step * haste(body.speed / scene_.task.cruise_speed);
  return progress;
}

template <class T>
T DrivingOcp::progress_on_schedule(int stage, const Body<T>& body, const FrenetPose<T>& at,
                                   const Schedule& schedule) const {
  constexpr double speed_scale = 4.5;  // m/s; an error of this much costs as standing still does otherwise
  constexpr double miss_cost = 25;     // of a metre
  const double step = settings_.horizon.step();
  const double wanted = schedule.speeds[stage];
  const double duration = step + (stage == shape_.intervals ? 1 : 0);
  T progress =
      duration / square(speed_scale) * (square(body.speed) - 2 * wanted * body.speed * at.cos_error + square(wanted));

  // The two nodes round the time of arrival share it.
  const double ahead = schedule.arrival - stage * step;
  const double share = stage == 1 && ahead < 0 ? 1 : 1 - std::abs(ahead) / step;
  if (share <= 0) return progress;
  const T miss = outside(at.station + ahead * body.speed * at.cos_error, schedule.place.station, 1) +
                 outside(at.offset, schedule.place.offset, 0.7) + outside(body.speed, schedule.speed, 2) +
                 outside(body.heading, schedule.heading.turned_toward(value_of(body.heading)), 0.1);
  return progress + share * miss_cost * miss;
}

template <class T>
DrivingOcp::BodyTerms<T> DrivingOcp::body_terms(int stage, const Body<T>& body) const {
  const double step = settings_.horizon.step();
  const CorridorPlace<T> place = locate(body, 0, near_stations_[stage]);
  const auto [cos_error, sin_error] = cosine_and_sine(body.heading - place.heading);
  const T centre_station = place.station + vehicle_.centre_offset() * cos_error;
  const T centre_offset = place.offset + vehicle_.centre_offset() * sin_error;

  BodyTerms<T> terms;
  const FrenetPose<T> at{place, centre_station, centre_offset, cos_error};
  const std::optional<Schedule>& schedule = scene_.route.schedule;
  terms.progress = settings_.weights.progress *
                   (schedule ? progress_on_schedule(stage, body, at, *schedule) : progress_to_goal(stage, body, at));

  if (scene_.route.corridor->has_edges()) {
    // On a map the whole street is drivable, so the lane has to hold the ego more firmly.
    terms.lane = (schedule ? 10.0 : 1.0) * lane_offset(centre_offset / vehicle_.width);
    add_road_terms(body, place, terms);
    terms.lane = settings_.weights.lane * step * terms.lane;
  }
  const Encounters<T> encounters = encounters_at(stage, body);
  terms.body_encounters = encounters.of_body;
  terms.risk = scene_.risk_weights[stage] * encounters.of_all_probes;
  return terms;
}

// The first input follows the last one after a period, and the others follow each other after a step.
template <class T>
T DrivingOcp::comfort_cost(int stage, const Motion<T>& motion) const {
  const double step = settings_.horizon.step();
  return settings_.weights.comfort * step *
         discomfort(vehicle_, motion, stage == 0 ? std::min(settings_.period, step) : step);
}

void DrivingOcp::evaluate(int stage, const StageVector& variables, Stage<double>& result, double* integrand) const {
  const double step = settings_.horizon.step();
  const Motion<double> motion = motion_at<double>(variables);
  const BodyTerms<double> terms = stage > 0 ? body_terms(stage, Body<double>(variables)) : BodyTerms<double>{};
  if (integrand != nullptr) *integrand = terms.body_encounters;
  result.cost = terms.risk + terms.progress + terms.lane;
  result.constraints[0] = lateral_acceleration(vehicle_, motion) / vehicle_.max_lateral_acceleration;
  std::ranges::copy(terms.road, result.constraints.begin() + first_road_constraint);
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
  const BodyTerms<Jet<4>> terms = stage > 0 ? body_terms(stage, Body<Jet<4>>(variables)) : BodyTerms<Jet<4>>{};
  if (integrand != nullptr) *integrand = spread(terms.body_encounters, body_variables);
  result.cost = spread(terms.risk + terms.progress + terms.lane, body_variables);
  result.constraints[0] =
      spread(lateral_acceleration(vehicle_, motion) / vehicle_.max_lateral_acceleration, motion_variables);
  for (int k = 0; k < road_stations; ++k) {
    result.constraints[first_road_constraint + k] = spread(terms.road[k], body_variables);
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
  limit(steering_rate_at, -vehicle_.max_steering_rate, vehicle_.max_steering_rate);
  if (stage == 0) {
    bounds.lower.head<states>() = bounds.upper.head<states>() = variables_of(scene_.ego, {}).head<states>();
    return bounds;
  }
  limit(speed_at, -vehicle_.max_reverse_speed, vehicle_.max_speed);
  limit(steering_at, -vehicle_.max_steering, vehicle_.max_steering);
  for (int k = 0; k < shape_.constraints; ++k) {
    bounds.constraint_upper[k] = k < first_road_constraint ? 1 : road_limits_[k - first_road_constraint];
    bounds.constraint_lower[k] = -bounds.constraint_upper[k];
  }
  return bounds;
}

StageVector DrivingOcp::variables_of(const VehicleState& state, const Control& control) const {
  StageVector variables;
  variables << rear_axle(vehicle_, state) - scene_.origin, state.pose.heading, state.speed, state.steering,
      state.acceleration, control.acceleration, control.steering_rate, 0;
  return variables;
}

Trajectory DrivingOcp::start_from(const Plan& plan) {
  Trajectory trajectory;
  trajectory.reserve(settings_.horizon.nodes());
  double station = scene_.route.ego_station;
  for (int node = 0; node <= shape_.intervals; ++node) {
    const Control control = node < shape_.intervals ? plan.controls.at(node) : Control{};
    trajectory.push_back(variables_of(plan.states.at(node), control));
    station = near_stations_[node] =
        scene_.route.corridor->locate(scene_.origin + trajectory.back().head<2>(), station).station;
  }
  // An ego that is already inside the margin at an edge may stay there, or the problem would have no solution.
  const BodyTerms<double> now = body_terms(0, Body<double>(trajectory.front()));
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
  for (int stage = 0; stage < shape_.intervals; ++stage) {
    const BodyTerms<double> terms = body_terms(stage + 1, Body<double>(trajectory.at(stage + 1)));
    sum.risk += terms.risk;
    sum.progress += terms.progress;
    sum.lane += terms.lane;
    comfort += comfort_cost(stage, motion_at<double>(trajectory[stage]));
  }
  return {{"risk", sum.risk}, {"progress", sum.progress}, {"lane", sum.lane}, {"comfort", comfort}};
}

double DrivingOcp::risk_cost(const Plan& plan) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    total += scene_.risk_weights[node] *
             encounters_at(node, Body<double>(variables_of(plan.states.at(node), {}))).of_all_probes;
  }
  return total;
}

double DrivingOcp::encounters(const Plan& plan, double duration) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    const double share = std::clamp(duration / plan.step - (node - 1), 0.0, 1.0);
    if (share > 0)
      total += share * encounters_at(node, Body<double>(variables_of(plan.states.at(node), {}))).of_all_probes;
  }
  return total;
}

double DrivingOcp::risk_integral(const Plan& plan) const {
  double total = 0;
  for (int node = 1; node <= shape_.intervals; ++node) {
    total += encounters_at(node, Body<double>(variables_of(plan.states.at(node), {}))).of_body;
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
    note(std::abs(motion.steering_rate) > near * vehicle_.max_steering_rate, "steering rate");
    if (stage == 0) continue;
    note(motion.speed > near * vehicle_.max_speed, "top speed");
    note(motion.speed < 0.01 - vehicle_.max_reverse_speed,
         vehicle_.max_reverse_speed > 0 ? "reverse speed" : "standstill");
    note(std::abs(motion.steering) > near * vehicle_.max_steering, "steering angle");
    note(std::abs(lateral_acceleration(vehicle_, motion)) > near * vehicle_.max_lateral_acceleration,
         "lateral acceleration");
    if (!scene_.route.corridor->has_edges()) continue;
    const Body<double> body(trajectory[stage]);
    BodyTerms<double> terms;
    add_road_terms(body, locate(body, 0, near_stations_[stage]), terms);
    note(std::ranges::max(terms.road) > near, "left edge");
    note(std::ranges::min(terms.road) < -near, "right edge");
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
    for (int k = 0; k < shape_.constraints; ++k) total += penalty * std::max(0.0, std::abs(stage.constraints[k]) - 1);
  }
  return total;
}

}  // namespace riskway
