#include "planner/reference/meeting.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

constexpr Range moving_over{0.3, 1.8};  // s from now
constexpr double easy_gap = 0.7;        // ego widths between the two, if there is room for that
constexpr double bare_gap = 0.08;       // the same, at the least
constexpr double side_bias = 0.3;       // ego widths by which the traffic's side wins a tie

/// How far an actor will have moved over, in the world.
struct Sidestep {
  Eigen::Vector2d least = Eigen::Vector2d::Zero();  ///< without which there is no way past
  Eigen::Vector2d easy = Eigen::Vector2d::Zero();
};

Sidestep sidestep(const Prediction& prediction, const Task& task, const Reference& reference, const Room& room,
                  const VehicleState& ego) {
  const Corridor& corridor = *reference.corridor;
  const IntensityMap& map = prediction.likeliest().map;
  const CorridorPlace<double> now = corridor.locate(map.slices.front().pose.position, reference.ego_station);
  const Eigen::Vector2d velocity = map.velocity_at_slice(0);
  const double oncoming = -velocity.dot(now.direction);
  const bool comes_on = oncoming > std::max(standstill, 0.8 * velocity.norm());
  if (!comes_on || now.station < reference.ego_station) return {};
  const double time =
      std::min((now.station - reference.ego_station) / (oncoming + task.cruise_speed), map.slices.back().time);
  const CorridorPlace<double> then = corridor.locate(map.pose_at(time).position, now.station);

  const double width = task.vehicle.width;
  const double touching = (width + prediction.shape.width()) / 2;
  const double meeting = reference.ego_station + time * task.cruise_speed;
  const Range free = room.between(meeting - task.vehicle.length, meeting + task.vehicle.length);
  const double spare = free.high - free.low - prediction.shape.width();
  if (spare <= 0 || std::isinf(spare) || then.offset > free.high + touching || then.offset < free.low - touching)
    return {};
  const double apart = touching + std::min(spare, easy_gap * width);
  // Both see the same offset between them, so they agree on the side. 1 is a step to the ego's left.
  const double usual = task.map->side == TrafficSide::right ? 1 : -1;
  const double aside = now.offset - corridor.locate(ego.pose.position, reference.ego_station).offset;
  const auto needed = [&](double way) { return apart - way * (then.offset - (way > 0 ? free.low : free.high)); };
  double way = usual * aside > -side_bias * width ? usual : -usual;
  if (needed(way) > 0 && needed(-way) + touching < needed(way)) way = -way;
  const bool keeps_side =
      prediction.type != ActorType::pedestrian && prediction.type != ActorType::bicycle && std::abs(aside) < touching;
  const double easy = std::max(needed(way), keeps_side ? side_bias * width : 0);
  const double slack = std::max(0.0, apart - touching - bare_gap * width);
  const Eigen::Vector2d step = way * turned_left(then.direction);
  return {(keeps_side ? easy : std::max(0.0, easy - slack)) * step, easy * step};
}

}  // namespace

std::span<const Prediction> sharing_the_way(std::span<const Prediction> predictions, const Task& task,
                                            const Reference& reference, const Room& room, const VehicleState& ego,
                                            std::vector<Prediction>& moved) {
  moved.clear();
  if (reference.corridor->has_edges() || reference.surroundings.empty()) return predictions;
  for (std::size_t k = 0; k < predictions.size(); ++k) {
    if (predictions[k].manoeuvres.empty() || predictions[k].type == ActorType::object) continue;
    const auto [least, easy] = sidestep(predictions[k], task, reference, room, ego);
    if (easy.isZero()) continue;
    if (moved.empty()) moved.assign(predictions.begin(), predictions.end());
    const Manoeuvre* likeliest = &moved[k].likeliest();
    for (Manoeuvre& manoeuvre : moved[k].manoeuvres) {
      // Some never move over, so the ego leaves the likeliest way free wherever it can.
      const Eigen::Vector2d& step = &manoeuvre == likeliest ? least : easy;
      for (MapSlice& slice : manoeuvre.map.slices)
        slice.pose.position +=
            (moving_over.nearest(slice.time) - moving_over.low) / (moving_over.high - moving_over.low) * step;
    }
  }
  return moved.empty() ? predictions : moved;
}

}  // namespace riskway
