#include "planner/behaviour/road_users.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/reference/traffic.hpp"

namespace riskway {
namespace {

constexpr double likely = 0.15;  // the least weight of a future that is rolled out against; the risk term has the rest
constexpr double along_cosine = 0.95;  // the least cosine between the corridor and a vehicle that goes along it
constexpr int sweep_steps = 16;        // how far ahead a driver sees someone coming into the lane
constexpr double beside_road = 3;      // m beyond its edges, within which anyone matters
/// Up to this, a stop and a restart fit into the solver's horizon, whose maps tell better than a mean path how people
/// cross (m/s). To get past one who walks ahead takes longer.
constexpr double shared_space_speed = 20 / 3.6;

/// Turns poses in the world into boxes in the corridor, and continues them.
class Projection {
 public:
  Projection(const Reference& reference, const LaneLayout& layout, const RolloutTimes& times)
      : corridor_(*reference.corridor), layout_(layout), times_(times), ego_station_(reference.ego_station) {}

  /// `pose_at(time)` is known for `duration`, after which it moves at `velocity`.
  template <class PoseAt>
  [[nodiscard]] std::vector<FrenetBox> boxes_of(const ObservedActor& actor, const PoseAt& pose_at, double duration,
                                                const Eigen::Vector2d& velocity) const {
    std::vector<FrenetBox> boxes;
    boxes.reserve(times_.steps + 1);
    CorridorPlace<double> place = corridor_.locate(actor.footprint.pose.position, ego_station_);
    Eigen::Vector2d before = actor.footprint.pose.position;
    // A vehicle that comes on from beyond a turn of the route goes straight until it is on the ego's street.
    const bool comes_on =
        actor.type != ActorType::pedestrian &&
        velocity.dot(unit_vector(corridor_.pose_at(ego_station_).heading)) < -along_cosine * velocity.norm();
    for (int k = 0; k <= times_.steps; ++k) {
      const double time = k * RolloutTimes::step;
      if (time > duration + 1e-6 && (!comes_on || (boxes.back().is_along && boxes.back().speed < 0))) break;
      Pose pose = pose_at(std::min(time, duration));
      pose.position += std::max(0.0, time - duration) * velocity;
      place = corridor_.locate(pose.position, place.station);
      const Footprint body{pose, actor.footprint.shape};
      const double heading = place.heading();
      const double length = half_extent_along(body, heading);
      const double width = half_extent_along(body, heading + pi / 2);
      // Far from a winding route, the nearest place on it leaps, or is not found.
      const double offset = std::copysign((pose.position - corridor_.point_at(place.station, 0)).norm(), place.offset);
      const double most = 2 * (pose.position - std::exchange(before, pose.position)).norm();
      if (k > 0)
        boxes.back().speed =
            std::clamp(place.station - boxes.back().stations.middle(), -most, most) / RolloutTimes::step;
      boxes.push_back({Range{-length, length}.shifted(place.station),
                       Range{-width, width}.shifted(offset),
                       {},
                       velocity.dot(place.direction),
                       std::abs(std::cos(pose.heading - heading)) > along_cosine || actor.speed == 0,
                       body});
    }
    if (comes_on) straighten_approach(velocity.norm(), boxes);
    if (actor.type == ActorType::pedestrian) {
      go_straight(cross(place.direction, velocity), boxes);
    } else if (boxes.back().is_along || velocity.norm() < standstill) {
      keep_lane(boxes);
    }
    return boxes;
  }

 private:
  static void step_on(double aside, std::vector<FrenetBox>& boxes) {
    const FrenetBox last = boxes.back();
    boxes.push_back({last.stations.shifted(last.speed * RolloutTimes::step),
                     last.offsets.shifted(aside),
                     {},
                     last.speed,
                     last.is_along});
  }

  /// Until it is on the ego's street, it counts as if that went straight on.
  static void straighten_approach(double speed, std::vector<FrenetBox>& boxes) {
    const auto first = std::ranges::find_if(boxes, [](const FrenetBox& box) { return box.is_along && box.speed < 0; });
    for (auto box = boxes.begin(); first != boxes.end() && box != first; ++box)
      *box = {first->stations.shifted(speed * RolloutTimes::step * static_cast<double>(first - box)),
              first->offsets,
              {},
              -speed,
              true};
  }

  void go_straight(double side_speed, std::vector<FrenetBox>& boxes) const {
    while (std::ssize(boxes) <= times_.steps) step_on(side_speed * RolloutTimes::step, boxes);
  }

  [[nodiscard]] const LaneSlot* lane_near(double station, double offset, bool is_oncoming) const {
    const std::vector<LaneSlot>& lanes = layout_.at(station).lanes;
    const auto misfit = [&](const LaneSlot& lane) {
      return std::abs(lane.offset - offset) / lane.width + (lane.is_oncoming == is_oncoming ? 0 : 1);
    };
    const LaneSlot& nearest = *std::ranges::min_element(lanes, {}, misfit);
    return misfit(nearest) < 0.5 ? &nearest : nullptr;
  }

  /// One whose lane turns off is gone. One in no lane keeps its offset.
  void keep_lane(std::vector<FrenetBox>& boxes) const {
    const bool is_oncoming = boxes.back().speed < 0;
    const LaneSlot* lane = lane_near(boxes.back().stations.middle(), boxes.back().offsets.middle(), is_oncoming);
    if (lane == nullptr) go_straight(0, boxes);
    while (lane != nullptr && std::ssize(boxes) <= times_.steps) {
      const double way = boxes.back().speed * RolloutTimes::step;
      const LaneSlot* next = lane_near(boxes.back().stations.middle() + way, lane->offset, is_oncoming);
      if (next != nullptr) step_on(next->offset - lane->offset, boxes);
      lane = next;
    }
  }

  const Corridor& corridor_;
  const LaneLayout& layout_;
  const RolloutTimes& times_;
  double ego_station_;
};

void sweep(std::vector<FrenetBox>& boxes) {
  for (std::size_t k = 0; k < boxes.size(); ++k) {
    const Range& now = boxes[k].offsets;
    const Range& later = boxes[std::min(k + sweep_steps, boxes.size() - 1)].offsets;
    boxes[k].swept = {std::min(now.low, later.low), std::max(now.high, later.high)};
  }
}

/// A prediction's likely futures. Manoeuvres that end within a body's width of each other are one.
std::vector<std::pair<const IntensityMap*, double>> likely_futures(const Prediction& prediction) {
  std::vector<std::pair<const IntensityMap*, double>> futures{{&prediction.likeliest().map, 0}};
  for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
    const Eigen::Vector2d& end = manoeuvre.map.slices.back().pose.position;
    const auto same = std::ranges::find_if(futures, [&](const auto& future) {
      return (future.first->slices.back().pose.position - end).norm() <= prediction.shape.width();
    });
    (same != futures.end() ? *same : futures.emplace_back(&manoeuvre.map, 0)).second += manoeuvre.map.weight;
  }
  futures.erase(std::remove_if(futures.begin() + 1, futures.end(), [](const auto& one) { return one.second < likely; }),
                futures.end());
  return futures;
}

/// What stands within the reference's sight is one of the standing users already.
bool matters(const ObservedActor& actor, const VehicleState& ego, double pace, double duration,
             const Reference& reference) {
  const Pose& pose = actor.footprint.pose;
  if (actor.type == ActorType::pedestrian && pace <= shared_space_speed) {
    const CorridorPlace<double> place = reference.corridor->locate(pose.position, reference.ego_station);
    const bool walks_ahead = std::cos(pose.heading - place.heading()) > along_cosine &&
                             std::abs(place.offset) < std::max(place.left, place.right);
    if (!walks_ahead) return false;
  }
  // A pass has to end before anyone comes on, however long it takes. So what lies ahead counts from much further.
  const Eigen::Vector2d seen = ego.pose.to_local(pose.position);
  const bool bounds_pass = seen.x() > 0 && (is_standing(actor) || std::cos(pose.heading - ego.pose.heading) < 0);
  if (seen.norm() > (bounds_pass ? 4 : 1) * duration * (pace + std::abs(actor.speed))) return false;
  return !is_standing(actor) || seen.x() >= reference.sight;
}

}  // namespace

std::vector<RoadUser> standing_users(const Reference& reference, const Vehicle& vehicle, const RolloutTimes& times) {
  std::vector<RoadUser> users;
  for (const Lead& lead : reference.leads) {
    const Range offsets = lead.offsets.core(vehicle.width / 2);
    const FrenetBox box{lead.stations.core(vehicle.length / 2), offsets, offsets};
    users.push_back({.boxes = std::vector(times.steps + 1, box)});
  }
  return users;
}

void append_moving_users(const Observation& observation, std::span<const Prediction> predictions, const Task& task,
                         const Reference& reference, const LaneLayout& layout, const ExpectedHarm& harm,
                         const RolloutTimes& times, std::vector<RoadUser>& users) {
  const Projection projection(reference, layout, times);
  const double pace = std::max(task.cruise_speed, observation.ego.ground_speed());
  for (const ObservedActor& actor : observation.actors) {
    if (!matters(actor, observation.ego, pace, times.duration(), reference)) continue;
    const Pose& pose = actor.footprint.pose;
    const auto add = [&](double weight, std::vector<FrenetBox> boxes) {
      const auto is_near_road = [&](const FrenetBox& box) {
        const Range& road = layout.at(box.stations.low).road;
        return box.offsets.low < road.high + beside_road && box.offsets.high > road.low - beside_road;
      };
      if (std::ranges::none_of(boxes, is_near_road)) return;
      sweep(boxes);
      users.push_back({actor.type, weight, harm.severity(actor.type, actor.footprint.shape, pace), std::move(boxes)});
    };
    const auto prediction = std::ranges::find(predictions, actor.id, &Prediction::actor_id);
    if (prediction == predictions.end() || prediction->manoeuvres.empty()) {
      add(1, projection.boxes_of(actor, [&](double /*time*/) { return pose; }, 0, velocity_of(actor)));
      continue;
    }
    const auto futures = likely_futures(*prediction);
    double total = 0;
    for (const auto& future : futures) total += future.second;
    for (const auto& future : futures) {
      const IntensityMap& map = *future.first;
      if (turns_in_behind(*prediction, map, task, observation.ego)) continue;
      add(future.second / total, projection.boxes_of(
                                     actor, [&](double time) { return map.pose_at(time); }, map.slices.back().time,
                                     map.velocity_at_slice(static_cast<int>(map.slices.size()) - 1)));
    }
  }
}

}  // namespace riskway
