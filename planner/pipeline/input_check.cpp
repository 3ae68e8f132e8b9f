#include "planner/pipeline/input_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "planner/base/limits.hpp"

namespace riskway {
namespace {

void check_within(double value, double lowest, double highest, std::string_view whose, std::string_view what) {
  if (value >= lowest && value <= highest) return;
  throw std::invalid_argument(
      fmt::format("{} {} must be from {:g} to {:g}, not {:g}", whose, what, lowest, highest, value));
}

void check_pose(const Pose& pose, std::string_view whose) {
  for (const double coordinate : pose.position)
    check_within(coordinate, -max_coordinate, max_coordinate, whose, "position");
  check_within(pose.heading, -1e6, 1e6, whose, "heading");
}

}  // namespace

void check_input(const Goal& goal) {
  check_pose({goal.position, 0}, "the goal's");
  for (const Eigen::Vector2d& point : goal.via) check_pose({point, 0}, "a via point's");
  check_within(goal.radius, 0.01, 1e4, "the goal's", "radius");
  check_within(goal.max_speed, 1e-3, max_speed, "the goal's", "max_speed");
  if (!(goal.heading.low < goal.heading.high))
    throw std::invalid_argument("the goal's heading must be finite, with a tolerance above 0");
  if (!goal.windows.empty()) throw std::invalid_argument("a driver's goal cannot have a window of time");
}

void check_input(const Observation& detections, double last_time, double deadline, const Map& map) {
  constexpr double oldest = 60;  // s
  if (!std::isfinite(detections.time)) throw std::invalid_argument("the time must be finite");
  if (detections.time < last_time)
    throw std::invalid_argument(fmt::format("the time runs backward, by {:g} s", last_time - detections.time));
  check_within(deadline, 0, 3600, "the", "deadline");
  const VehicleState& ego = detections.ego;
  check_pose(ego.pose, "the ego's");
  for (const auto& [value, what] : {std::pair(ego.speed, "speed"),
                                    {ego.side_speed, "side_speed"},
                                    {ego.steering, "steering"},
                                    {ego.acceleration, "acceleration"}})
    check_within(value, -max_speed, max_speed, "the ego's", what);
  if (detections.signals.size() != map.stop_lines.size())
    throw std::invalid_argument(
        fmt::format("the map has {} stop lines, and each needs a signal", map.stop_lines.size()));
  std::set<std::pair<std::string_view, double>> named;
  for (const ObservedActor& actor : detections.actors) {
    const Shape& shape = actor.footprint.shape;
    check_pose(actor.footprint.pose, "a detection's");
    check_within(actor.speed, -max_speed, max_speed, "a detection's", "speed");
    check_within(actor.unseen_time, 0, oldest, "a detection's", "age");
    for (const double size : {shape.half_length, shape.half_width, shape.radius})
      check_within(size, 0, 500, "a detection's", "half size");
    check_within(std::min(shape.length(), shape.width()), 0.01, 1000, "a detection's", "size");
    if (!actor.id.empty() && !named.emplace(actor.id, actor.unseen_time).second)
      throw std::invalid_argument(fmt::format("two detections of one time have the id '{}'", actor.id));
  }
}

VehicleState within_limits(VehicleState state, const Vehicle& vehicle) {
  const double slack = vehicle.max_speed / 4;
  check_within(state.speed, -vehicle.max_reverse_speed - slack, vehicle.max_speed + slack,
               "for this vehicle, the ego's", "speed");
  state.speed = std::clamp(state.speed, -vehicle.max_reverse_speed, vehicle.max_speed);
  state.steering = std::clamp(state.steering, -vehicle.steering_bound(), vehicle.steering_bound());
  if (!vehicle.moves_sideways()) state.side_speed = 0;
  return state;
}

}  // namespace riskway
