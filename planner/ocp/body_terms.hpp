#pragma once

// The parts of a stage of the driving problem that depend on where the body is. `T` is double or a jet, and `B` is a
// `Body` or a `SlidingBody` of those.

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <type_traits>

#include "planner/ocp/driving_costs.hpp"
#include "planner/ocp/driving_scene.hpp"

namespace riskway {

/// The road's edges are tested abreast of the rear bumper, the rear axle and the front bumper.
inline constexpr int road_stations = 3;

/// Weighted and integrated over the node's time.
template <class T>
struct BodyTerms {
  T body_encounters{};  ///< not weighted
  T risk{};
  T hidden{};
  T progress{};
  T lane{};
  T terminal{};
  T rules{};
  std::array<T, road_stations> road{};  ///< -1 at the right edge, 1 at the left

  [[nodiscard]] T cost() const { return risk + hidden + progress + lane + terminal + rules; }
};

/// Where the body is in the corridor.
template <class T>
struct FrenetPose {
  CorridorPlace<T> axle;
  T station;  ///< of the centre
  T offset;
  T cos_error;  ///< of the heading
  T sin_error;
};

/// Of the point `ahead` of the rear axle.
template <class B, class T = B::Scalar>
CorridorPlace<T> locate(const DrivingScene& scene, const B& body, double ahead, double near_station) {
  const std::array<T, 2> point = body.point(ahead, 0);
  if constexpr (std::is_same_v<T, double>) {
    return scene.reference.corridor->locate(scene.origin + Eigen::Vector2d(point[0], point[1]), near_station);
  } else {
    return scene.reference.corridor->locate_jet(scene.origin, point, near_station);
  }
}

/// The cosine and sine of the body's heading from the path's.
template <class B, class T = B::Scalar>
std::array<T, 2> heading_error(const B& body, const CorridorPlace<T>& place) {
  const Eigen::Vector2d direction(value_of(body.direction[0]), value_of(body.direction[1]));
  const double c = place.direction.dot(direction);
  const double s = cross(place.direction, direction);
  const T angle = body.heading - place.turn;
  return {chain(angle, c, -s, -c), chain(angle, s, c, -s)};
}

/// The speed along the corridor, times `factor`.
template <class B, class T = B::Scalar>
T way_in(double factor, const B& body, const FrenetPose<T>& at) {
  if constexpr (B::slides) {
    const auto& [x, y] = body.velocity();
    const std::array<T, 2> path = cosine_and_sine(at.axle.turn + at.axle.heading());
    return factor * (x * path[0] + y * path[1]);
  } else {
    return factor * body.speed * at.cos_error;
  }
}

template <class T>
struct Encounters {
  T of_body{};  ///< for as long as the audit looks
  T of_all_probes{};
};

template <class B, class T = B::Scalar>
Encounters<T> encounters_at(const DrivingScene& scene, int stage, const B& body) {
  const std::array<T, 2> velocity = body.velocity();
  const Eigen::Vector2d direction(value_of(body.direction[0]), value_of(body.direction[1]));
  const Eigen::Vector2d axle(value_of(body.x), value_of(body.y));
  const double to_centre = scene.task.vehicle.centre_offset();
  Encounters<T> result;
  T& encounters = result.of_all_probes;
  const bool is_audited = (stage - 1) * scene.settings.horizon.step() < scene.settings.audited_time() - 1e-9;
  for (std::size_t first = 0; first < scene.probes.size(); first += 4) {
    const std::span probes =
        std::span(scene.probes).subspan(first, std::min<std::size_t>(4, scene.probes.size() - first));
    FourPoints centres;
    for (int k = 0; k < 4; ++k) {
      const Eigen::Vector2d& disk = probes[k < std::ssize(probes) ? k : 0].position;
      centres.row(k) = axle + (to_centre + disk.x()) * direction + disk.y() * turned_left(direction);
    }
    const auto met = scene.avoidance->read<T>(stage, centres, {value_of(velocity[0]), value_of(velocity[1])});
    for (int k = 0; k < std::ssize(probes); ++k) {
      const auto& [disk, share] = probes[k];
      if (first + k == scene.disks.centres.size() && is_audited) result.of_body = encounters;
      if constexpr (std::is_same_v<T, double>) {
        encounters += share * met[k];
      } else if (met[k].value != 0) {
        const std::array<T, 2> centre = body.point(to_centre + disk.x(), disk.y());
        encounters += share * compose(met[k], std::array{centre[0], centre[1], velocity[0], velocity[1]});
      }
    }
  }
  return result;
}

/// Sets the road's constraints, and returns the cost rate of being near its edges. Lengths are in vehicle widths.
template <class B, class T = B::Scalar>
T keep_on_road(const DrivingScene& scene, const B& body, const CorridorPlace<T>& at_axle, double edge_margin,
               std::array<T, road_stations>& road) {
  constexpr double rounding = 0.03;
  const Vehicle& vehicle = scene.task.vehicle;
  const double along_path = value_of(heading_error(body, at_axle)[0]);
  const double half_length = vehicle.footprint().half_length;
  const std::array stations{vehicle.centre_offset() - half_length, vehicle.radius > 0 ? vehicle.centre_offset() : 0.0,
                            vehicle.centre_offset() + half_length};
  T cost{};
#pragma GCC unroll 1
  for (int k = 0; k < road_stations; ++k) {
    const CorridorPlace<T> place =
        stations[k] == 0 ? at_axle
                         : locate(scene, body, stations[k], value_of(at_axle.station) + stations[k] * along_path);
    const T half_extent = vehicle.radius > 0 ? T{0.5} : 0.5 * root(square(heading_error(body, place)[0]) + 0.01);
    const T from_middle = (place.offset + 0.5 * (place.right - place.left)) / vehicle.width;
    const T room = (place.left + place.right) / (2 * vehicle.width) - half_extent - edge_margin;
    const T positive_room = 0.5 * (room + root(square(room) + square(rounding)));
    road[k] = from_middle * reciprocal(positive_room);
    // The faster, the more a real vehicle overshoots its plan.
    const double side_gap = scene.settings.avoidance.margin_time * scene.ego.ground_speed() / vehicle.width;
    cost +=
        (edge_closeness(room - side_gap - from_middle) + edge_closeness(room - side_gap + from_middle)) / road_stations;
  }
  return cost;
}

/// The cost rate of being off the corridor's path.
template <class T>
T off_path(const DrivingScene& scene, const FrenetPose<T>& at, double near_station) {
  const Vehicle& vehicle = scene.task.vehicle;
  const Corridor& corridor = *scene.reference.corridor;
  if (!corridor.has_edges()) {
    const double tolerance = corridor.tolerance_at(near_station);
    return std::isinf(tolerance)
               ? T{}
               : path_error(at.axle.offset / tolerance,
                            at.sin_error * (vehicle.is_isotropic() ? 0 : vehicle.length / 2 / tolerance));
  }
  // On a map the whole street is drivable, so the lane has to hold the ego more firmly. So does one that it has chosen.
  const Reference& reference = scene.reference;
  const double firmness = reference.chosen_lane ? 4 : 1;
  T cost = (reference.schedule ? 25 : firmness) *
           lane_offset((at.offset - reference.chosen_lane.value_or(0)) / vehicle.width);
  if (const std::optional<Range>& lane = scene.lane_to_keep; lane && !lane->holds(value_of(at.offset))) {
    cost += out_of_lane((value_of(at.offset) > lane->high ? at.offset - lane->high : lane->low - at.offset) /
                        vehicle.width);
  }
  return cost;
}

/// The cost rate of passing a line that holds the ego, and of speeding.
template <class B, class T = B::Scalar>
T rule_cost(const DrivingScene& scene, int stage, const B& body, const FrenetPose<T>& at, double near_station) {
  const Reference& reference = scene.reference;
  const double half_length = scene.task.vehicle.length / 2;
  T cost{};
  if (reference.stop_line) cost += past_line(at.station + (half_length - *reference.stop_line));
  const double limit = std::min(reference.corridor->speed_limit_at(near_station),
                                reference.corridor->speed_limit_at(near_station + 2 * half_length));
  const std::optional<Schedule>& schedule = reference.schedule;
  if (std::isinf(limit) || (schedule && scene.settings.rules.goal_first && schedule->top_speed() > limit + 0.01))
    return cost;
  // An ego that is too fast already has time to slow down, and to ease off the brake.
  const double time = stage * scene.settings.horizon.step();
  const double excess = std::max(0.0, scene.ego.speed - limit);
  return cost +
         speeding(body.speed - limit - std::max(excess - scene.style.bend_braking * time, excess * std::exp(-time)));
}

/// The cost of missing a goal's window. The two nodes round the time of arrival share it.
template <class B, class T = B::Scalar>
T window_miss(const Schedule& schedule, int stage, double step, bool is_last, const B& body, const FrenetPose<T>& at) {
  constexpr double miss_cost = 40;  // of a metre
  const double ahead = schedule.arrival - stage * step;
  const double share = stage == 1 && ahead < 0 ? 1 : 1 - std::abs(ahead) / step;
  if (is_last && ahead > step) {
    // After the horizon, a gentle change of speed can still make up some of the way.
    const double slack = 0.75 * square(ahead);
    const Range reachable{schedule.place.station.low - slack, schedule.place.station.high + slack};
    return miss_cost / square(1 + ahead) * outside(at.station + way_in(ahead, body, at), reachable, 1 + ahead);
  }
  if (share <= 0) return T{};
  return share * miss_cost *
         (outside(at.station + way_in(ahead, body, at), schedule.place.station, 1) +
          outside(at.offset, schedule.place.offset, 0.7) + outside(body.speed, schedule.speed, 2) +
          outside(body.heading, schedule.heading.turned_toward(value_of(body.heading)), 0.1));
}

/// The square of the error in velocity that costs 1 a second. It is about that of standing still. A schedule is
/// followed more loosely, as only the arrival counts.
template <class T>
T squared_speed_scale(const DrivingScene& scene, const T& wanted) {
  constexpr double on_schedule = 8;  // m/s
  return square(wanted) + square(scene.reference.schedule ? on_schedule : scene.style.walking_pace);
}

template <class B, class T = B::Scalar>
T progress_cost(const DrivingScene& scene, int stage, const B& body, const FrenetPose<T>& at) {
  // The last velocity lasts a while longer, or overtaking would never pay.
  constexpr double terminal_duration = 1.5;  // s
  const Reference& reference = scene.reference;
  const Task& task = scene.task;
  const double step = scene.settings.horizon.step();
  const bool is_last = stage == scene.settings.horizon.intervals;
  const T wanted = reference.wanted_speed(stage, at.axle);
  T cost = (step + (is_last ? terminal_duration : 0)) * velocity_error(body.speed, wanted, way_in(2, body, at)) *
           reciprocal(squared_speed_scale(scene, wanted));
  if (reference.schedule) return cost + window_miss(*reference.schedule, stage, step, is_last, body, at);

  // A turn is worth more than the ground that is lost while making it.
  if (is_last && !task.vehicle.is_isotropic())
    cost += (2 + 8 * task.vehicle.turning_room() / task.cruise_speed) *
            turn_still_needed(1.0 * reference.direction * at.cos_error);
  if (reference.free_heading) cost += step * pseudo_huber(2.0 * (body.heading - *reference.free_heading));
  if (reference.target) {
    const double zone = std::max(task.goal.radius, 0.3 * task.cruise_speed);
    const T past = (at.station - reference.target->station) / zone;
    // The ego drives through the goal at speed, and owes no progress beyond it.
    if (reference.target->is_last && !reference.stop) cost = cost * falling_step(2.0 * past - 3);
    cost +=
        step * task.cruise_speed / zone * goal_miss(past, (at.offset - reference.target->offset) / task.goal.radius);
  }
  return cost + step * speeding_cost(1.0 * reference.direction * body.speed * reciprocal(at.axle.speed));
}

/// The terminal condition: at the last node the ego can still slow down in comfort behind each lead that it is in line
/// with. The cost is that of the speed that it has too much.
template <class B, class T = B::Scalar>
T terminal_cost(const DrivingScene& scene, const B& body, const FrenetPose<T>& at) {
  constexpr double weight = 8;  // s
  const Vehicle& vehicle = scene.task.vehicle;
  const double scale = std::sqrt(squared_speed_scale(scene, scene.task.cruise_speed));
  T cost{};
  for (const Lead& lead : scene.leads) {
    const T gap = lead.station - at.station;
    const T room = ramp(gap - scene.style.stopping_gap, vehicle.width);
    const T excess = (body.speed - lead.speed - stopping_speed(room, scene.style.firm_braking)) / scale;
    if (value_of(excess) <= 0) continue;
    const double blur = vehicle.width / 8;
    const T in_line =
        falling_step((lead.offsets.low - at.offset) / blur) * falling_step((at.offset - lead.offsets.high) / blur);
    const T is_behind = falling_step(-4.0 * (gap / vehicle.length + 1));
    cost += weight * in_line * is_behind * excess * ramp(excess, 0.05);
  }
  return cost;
}

/// The rate of contacts with hidden people, each weighted by the speed. None could be avoided later, so none is
/// discounted.
template <class B, class T = B::Scalar>
T hidden_cost(const DrivingScene& scene, const B& body, const FrenetPose<T>& at) {
  constexpr double full_price_speed = 1;  // m/s
  const T speed = 1.0 * scene.reference.direction * body.speed;
  const Jet<3> per_metre = scene.hidden_field.at(value_of(at.station), value_of(at.offset), value_of(speed));
  return compose(per_metre, std::array{at.station, at.offset, speed}) * square(speed) / full_price_speed;
}

/// `near_station` is about where the rear axle is.
template <class B, class T = B::Scalar>
BodyTerms<T> body_terms(const DrivingScene& scene, int stage, const B& body, double near_station, double edge_margin) {
  const CostWeights& weights = scene.settings.weights;
  const double centre = scene.task.vehicle.centre_offset();
  const CorridorPlace<T> place = locate(scene, body, 0, near_station);
  const auto [cos_error, sin_error] = heading_error(body, place);
  const FrenetPose<T> at{place, place.station + centre * cos_error, place.offset + centre * sin_error, cos_error,
                         sin_error};

  BodyTerms<T> terms;
  terms.progress = weights.progress * progress_cost(scene, stage, body, at);
  terms.lane = off_path(scene, at, near_station);
  if (scene.reference.corridor->has_edges()) terms.lane += keep_on_road(scene, body, place, edge_margin, terms.road);
  terms.lane = weights.lane * scene.settings.horizon.step() * terms.lane;
  if (stage == scene.settings.horizon.intervals) terms.terminal = weights.progress * terminal_cost(scene, body, at);
  terms.rules = scene.settings.horizon.step() * rule_cost(scene, stage, body, at, near_station);
  const Encounters<T> encounters = encounters_at(scene, stage, body);
  terms.body_encounters = encounters.of_body;
  if (!scene.hidden_field.empty())
    terms.hidden = weights.risk * scene.settings.horizon.step() * hidden_cost(scene, body, at);
  terms.risk = scene.risk_weights[stage] * encounters.of_all_probes;
  return terms;
}

}  // namespace riskway
