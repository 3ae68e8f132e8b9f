#include "sim/world/behaviours/path_follower.hpp"

#include <limits>
#include <utility>

#include "planner/geometry/sweep.hpp"
#include "riskmap/math/jet.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/world/behaviours/idm.hpp"

namespace riskway {
namespace {

constexpr double bend_acceleration = 3;  // m/s^2 sideways

/// How far a vehicle goes straight on before it turns toward `target`, which is in its frame: far enough to brake if
/// the turn is sharp or the target too near to stop at.
double lead_in(const ObservedActor& self, const Eigen::Vector2d& target) {
  constexpr double hardest_braking = 8;  // m/s^2
  const double length = self.footprint.shape.length();
  const bool is_ahead =
      std::abs(target.y()) < 0.6 * target.x() && target.norm() > square(self.speed) / (2 * hardest_braking);
  return is_ahead ? std::min(length, target.norm() / 3) : length + square(self.speed) / 4;
}

/// A vehicle cannot turn back on the spot, so a corner of over 120 degrees becomes two, `width` apart.
void make_room_to_turn(std::vector<Eigen::Vector2d>& points, const Eigen::Vector2d& next, double width) {
  const Eigen::Vector2d in = (points.back() - points[points.size() - 2]).normalized();
  const Eigen::Vector2d out = (next - points.back()).normalized();
  if (in.dot(out) >= -0.5) return;
  const Eigen::Vector2d aside = points.back() + std::copysign(width, cross(in, out)) * turned_left(in);
  points.push_back(aside);
}

/// The named lane, or the one that the actor is in, or else straight on.
Polyline line_for(const Lanes& lanes, const Pose& pose, const std::string& id) {
  if (const std::optional<int> named = lane_with_id(lanes, id)) return line_into(lanes, pose, *named);
  if (const std::optional<LanePlace> place = lane_under(lanes, pose)) return line_into(lanes, pose, place->lane);
  return Polyline({pose.position, pose.to_world({100, 0})});
}

}  // namespace

PathFollower::PathFollower(Polyline line, const ObservedActor& self, double joining_time, double start_before)
    : line_(std::move(line)) {
  constexpr double steepest = 60 * degree;
  const Pose& pose = self.footprint.pose;
  const auto [station, offset] = line_.locate(pose.position, 0, start_before);
  const double error = std::clamp(wrap_angle(pose.heading - line_.pose_at(station).heading), -steepest, steepest);
  start_ = station_ = station;
  side_step_ = {offset, std::tan(error), 0,
                std::max({self.speed * joining_time, 2 * self.footprint.shape.length(), 2 * std::abs(offset)})};
}

PathFollower PathFollower::through(const std::vector<Eigen::Vector2d>& waypoints, const ObservedActor& self) {
  const Pose& pose = self.footprint.pose;
  const double length = self.footprint.shape.length();
  std::vector<Eigen::Vector2d> points{pose.position};
  const auto first = std::ranges::find_if(waypoints, [&](const auto& p) { return (p - pose.position).norm() > 1e-3; });
  const bool has_arrived = first == waypoints.end();
  const bool is_person = self.type == ActorType::pedestrian;
  if (has_arrived) points.push_back(pose.to_world({1, 0}));
  if (!has_arrived && !is_person) points.push_back(pose.to_world({lead_in(self, pose.to_local(*first)), 0}));
  for (auto waypoint = first; waypoint != waypoints.end(); ++waypoint) {
    if (!is_person) make_room_to_turn(points, *waypoint, 2 * length);
    points.push_back(*waypoint);
  }
  const double radius = std::max(2 * length, is_person ? 0 : square(self.speed) / bend_acceleration);
  PathFollower follower(with_round_corners(Polyline(points), radius, 2 * length + (is_person ? 0 : self.speed / 2)),
                        self, 0);
  follower.slows_for_bends_ = !is_person;
  follower.start_ = follower.station_ = 0;
  follower.end_ = has_arrived ? 0 : follower.line_.length();
  follower.side_step_ = {};
  return follower;
}

Pose PathFollower::pose_at(double station) const {
  return side_step_.applied_to(line_.pose_at(station), station - start_);
}

double PathFollower::speed_for_bends(double speed, double braking) const {
  constexpr double stride = 3;  // m
  double limit = std::numeric_limits<double>::infinity();
  const int strides = 1 + static_cast<int>(square(speed) / (2 * braking) / stride);
  double heading = line_.pose_at(station_).heading;
  for (int k = 0; k < std::min(strides, 100); ++k) {
    const double before = std::exchange(heading, line_.pose_at(station_ + (k + 1) * stride).heading);
    const double turn = std::abs(wrap_angle(heading - before));
    limit = std::min(limit, std::sqrt(bend_acceleration * stride / std::max(turn, 1e-9) + 2 * braking * k * stride));
  }
  return limit;
}

double PathFollower::way_until_contact(const Shape& shape, const Footprint& other, double least) const {
  constexpr double least_step = 0.1;  // m
  const double most = least + 2 * (shape.reach() + other.shape.reach());
  constexpr double corner_travel = 2;  // for a metre of the centre's, in a tight bend
  const auto gap_at = [&](double way) { return clearance({pose_at(station_ + way), shape}, other); };
  return first_contact({std::max(0.0, least - shape.reach()), most}, corner_travel, least_step, gap_at)
      .value_or(std::numeric_limits<double>::infinity());
}

double PathFollower::crowding(const StepContext& context, bool takes_turns) const {
  constexpr double side_room = 0.2;   // m
  constexpr double spare_time = 0.5;  // s
  const ObservedActor& self = context.self;
  const double sight = 50 + 6 * self.speed;
  const bool is_stepping_aside = !has_joined() && std::abs(side_step_.offset) > side_room;
  double crowding = 0;
  for (const ObservedActor* near : context.world_state.round(self, sight)) {
    const ObservedActor& other = *near;
    const Eigen::Vector2d& position = other.footprint.pose.position;
    const auto [station, offset] = line_.locate(position, station_, station_ + sight);
    const double farthest = self.footprint.shape.width() + other.footprint.shape.reach() + side_room;
    if (station <= station_ || (has_joined() && std::abs(offset) > farthest)) continue;
    const Pose there = pose_at(station);
    const double room =
        self.footprint.shape.width() / 2 + half_extent_along(other.footprint, there.heading + pi / 2) + side_room;
    if ((position - there.position).norm() > (is_stepping_aside ? farthest : room)) continue;
    double gap =
        station - station_ - self.footprint.shape.length() / 2 - half_extent_along(other.footprint, there.heading);
    const Eigen::Vector2d velocity = there.rotation().transpose() * velocity_of(other);
    const bool is_vehicle = other.type != ActorType::pedestrian && other.type != ActorType::object;
    const bool is_at_angle =
        is_vehicle && std::cos(other.footprint.pose.heading - there.heading) < std::cos(10 * degree);
    if (is_at_angle) {
      const double way_out = std::max(0.0, room - std::copysign(1, velocity.y()) * there.to_local(position).y());
      // Turns settle who crosses first, but not how to follow one who branches off ahead.
      const bool branches_off = velocity.x() > 0 && way_out < room;
      if (takes_turns && context.world_state.has_claim(other) && !is_waiting(other) && !branches_off &&
          std::abs(velocity.y()) > 0.35 * velocity.x())
        continue;
      // One that is gone well before this one gets there is no leader.
      if (self.speed * (way_out + spare_time * std::abs(velocity.y())) < gap * std::abs(velocity.y())) continue;
    }
    // Extents across the line say little where either is at an angle to it.
    if (is_at_angle || (position - there.position).norm() > room)
      gap = way_until_contact(self.footprint.shape.grown(side_room), other.footprint, gap);
    crowding = std::max(crowding, idm_crowding(context.behaviour, self.speed, gap, self.speed - velocity.x()));
  }
  return crowding;
}

ActorState PathFollower::operator()(const StepContext& context) {
  const double speed = context.self.speed;
  double wanted = context.behaviour.cruise_speed;
  if (slows_for_bends_) wanted = std::min(wanted, speed_for_bends(speed, context.behaviour.acceleration));
  double next = context.speed_toward(wanted);
  if (context.behaviour.kind == BehaviourKind::idm) {
    wanted = std::min(context.behaviour.cruise_speed, speed_for_bends(speed, context.behaviour.idm.braking));
    next = idm_speed(context, wanted, crowding(context));
  }
  // It brakes for the end at its usual rate, or as hard as it must.
  const double left = end_ - station_;
  const double needed = left > 0 ? square(speed) / (2 * left) : std::numeric_limits<double>::infinity();
  if (needed >= context.behaviour.acceleration) next = std::min(next, std::max(0.0, speed - needed * context.step));
  return advance(context, next);
}

ActorState PathFollower::advance(const StepContext& context, double next, int hand) {
  const double speed = context.self.speed;
  // Beside the line, and across it, a metre of station is not a metre of way.
  constexpr double probe = 0.1;
  const double stretch = (pose_at(station_ + probe).position - pose_at(station_).position).norm() / probe;
  const double station = std::min(end_, station_ + (speed + next) / 2 * context.step / std::clamp(stretch, 0.5, 3.0));
  const bool moved = std::exchange(station_, station) != station;
  if (!moved) return {context.self.footprint.pose, next};
  return {hand != 0 ? pose_on_chord(context.self.footprint.shape.length(), hand) : pose_at(station_), next};
}

// In a turn across the traffic the body sweeps about equally to both sides of the line. In the other it uses the kerb's
// side, so that its corners stay out of the oncoming lane.
Pose PathFollower::pose_on_chord(double length, int hand) const {
  const double turn =
      wrap_angle(line_.pose_at(station_ + length / 2).heading - line_.pose_at(station_ - length / 2).heading);
  // The chord grows over the first metres, so that a start in a bend is no jump.
  const double half = std::min((hand * turn < 0 ? 1 : 0.65) * length, station_ - start_) / 2;
  if (half < 0.1 || std::abs(turn) < 1e-9) return pose_at(station_);
  const Eigen::Vector2d rear = pose_at(station_ - half).position;
  const Eigen::Vector2d axis = pose_at(station_ + half).position - rear;
  return {rear + axis / 2, std::atan2(axis.y(), axis.x())};
}

Controller start_path_follower(const StartContext& start) {
  const auto& [environment, self, behaviour, time, joining_time] = start;
  if (behaviour.waypoints.empty() || behaviour.kind == BehaviourKind::follow_lane) {
    return PathFollower(line_for(environment.map->lanes, self.footprint.pose, behaviour.lane), self, joining_time);
  }
  return PathFollower::through(behaviour.waypoints, self);
}

}  // namespace riskway
