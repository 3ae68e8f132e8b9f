#include "planner/reference/lane_choice.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace riskway {
namespace {

/// The offset of the lane that runs along the corridor on one side.
std::optional<double> lane_beside(const Map& map, const Pose& pose, double side) {
  constexpr Range apart{2, 5};  // m between two centrelines
  const Eigen::Vector2d probe = pose.to_world({0, side * (apart.low + apart.high) / 2});
  for (const LaneSpot& spot : map.under(probe)) {
    const double offset = side * (apart.low + apart.high) / 2 - spot.offset;
    if (std::cos(spot.heading - pose.heading) > 0.995 && apart.holds(side * offset)) return offset;
  }
  return std::nullopt;
}

/// How far that lane stays beside the corridor, up to `most`.
double length_beside(const Map& map, const Reference& reference, double side, double most) {
  constexpr double step = 15;  // m
  int steps = 0;
  while (steps * step < most &&
         lane_beside(map, reference.corridor->pose_at(reference.ego_station + steps * step), side))
    ++steps;
  return std::min(most, steps * step);
}

/// What driving in one lane would be like.
struct LaneProspect {
  double speed = 0;         // the mean that the vehicles ahead allow
  double passing_time = 0;  // s to get past the one that allows the least
  bool has_room = true;     // beside the ego
};

LaneProspect prospect_at(double offset, const Task& task, const Observation& observation, const Reference& reference,
                         double wanted) {
  constexpr double foresight = 10;  // s
  constexpr double time_gap = 1;    // s
  constexpr double braking = 1.5;   // m/s^2 that a change may ask of anyone
  const VehicleState& ego = observation.ego;
  const double centre = reference.ego_station + task.vehicle.centre_offset();
  LaneProspect prospect{wanted};
  for (const ObservedActor& actor : observation.actors) {
    const Pose& pose = actor.footprint.pose;
    if ((pose.position - ego.pose.position).norm() > foresight * std::max(wanted, actor.speed)) continue;
    const CorridorPlace<double> place = reference.corridor->locate(pose.position, centre);
    if (std::abs(place.offset - offset) > (task.vehicle.width + actor.footprint.shape.width()) / 2 + 0.3) continue;
    const double speed = std::max(0.0, actor.speed * std::cos(pose.heading - place.heading()));
    const double lengths = (task.vehicle.length + actor.footprint.shape.length()) / 2;
    const double gap = std::abs(place.station - centre) - lengths;
    const auto [behind, ahead] = place.station > centre ? std::pair(ego.speed, speed) : std::pair(speed, ego.speed);
    const double closing = std::max(0.0, behind - ahead);
    const double kept = time_gap * std::max(0.0, behind - std::max(0.0, ahead - behind) * 2);
    prospect.has_room = prospect.has_room && gap > task.vehicle.length / 2 + kept + square(closing) / (2 * braking);
    const double allowed = speed + std::max(0.0, gap - time_gap * speed) / foresight;
    if (place.station < centre || allowed >= prospect.speed) continue;
    prospect.speed = allowed;
    prospect.passing_time = (gap + 2 * lengths + time_gap * speed) / (wanted - speed);
  }
  return prospect;
}

}  // namespace

double choose_lane(const Task& task, const Observation& observation, const Reference& reference, double present,
                   double free_way) {
  constexpr double change_time = 7;     // s to allow for getting back
  constexpr double least_gain = 0.1;    // of the wanted speed
  constexpr double longest_way = 1500;  // m
  const Map& map = *task.map;
  const Corridor& corridor = *reference.corridor;
  const double wanted = std::min(task.cruise_speed, corridor.speed_limit_at(reference.ego_station));
  const double way_back = change_time * std::max(observation.ego.speed, wanted / 2);
  if (reference.target) free_way = std::min(free_way, reference.target->station - reference.ego_station);
  const auto lasts = [&](double side, double way) {
    return way < std::min(free_way, longest_way) && length_beside(map, reference, side, way) >= way;
  };
  const LaneProspect own = prospect_at(0, task, observation, reference, wanted);
  if (present != 0) {
    const double speed = prospect_at(present, task, observation, reference, wanted).speed;
    const bool is_done = own.has_room && own.speed > speed - least_gain / 2 * wanted;
    return is_done || !lasts(std::copysign(1, present), way_back) ? 0 : present;
  }
  if (own.speed > (1 - least_gain) * wanted) return 0;
  for (const double side : {1.0, -1.0}) {
    const std::optional<double> offset = lane_beside(map, corridor.pose_at(reference.ego_station), side);
    if (!offset) continue;
    const LaneProspect other = prospect_at(*offset, task, observation, reference, wanted);
    // On the right it passes only what is far slower.
    const double gain = (side > 0 ? 1 : 4) * least_gain * wanted;
    if (other.has_room && other.speed > own.speed + gain && lasts(side, own.passing_time * wanted + way_back))
      return *offset;
  }
  return 0;
}

}  // namespace riskway
