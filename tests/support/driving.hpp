#pragma once

#include <string>

#include "planner/map/make_map.hpp"
#include "planner/model/observation.hpp"
#include "planner/model/task.hpp"
#include "planner/reference/router.hpp"
#include "planner/search/manoeuvre_search.hpp"
#include "tests/support/maps.hpp"

namespace riskway::test {

/// Two lanes along the x axis, with the goal far ahead.
inline Task street_task() {
  return {.vehicle = {}, .route = Route{{{0, 0}, {200, 0}}, 5.25, 1.75}, .goal = {{150, 0}, 3}, .cruise_speed = 10};
}

/// A steered robot of 0.8 m x 0.5 m on the open plane, among walls.
inline Task robot_task(const Eigen::Vector2d& goal, std::vector<FixedObstacle> walls = {}) {
  const Vehicle robot{.length = 0.8,
                      .width = 0.5,
                      .wheelbase = 0.5,
                      .max_speed = 1.5,
                      .max_acceleration = 1.5,
                      .max_braking = 2,
                      .max_steering = 46 * degree,
                      .max_steering_rate = 115 * degree};
  return {robot, std::nullopt, {goal, 0.3}, 1.2, {std::move(walls), std::nullopt}};
}

inline FixedObstacle wall(const std::string& id, double west, double south, double east, double north) {
  return {id, {{west, south}, {east, south}, {east, north}, {west, north}}};
}

inline ObservedActor standing(const std::string& id, const Eigen::Vector2d& position,
                              const Shape& shape = Shape::box(4.5, 1.8), ActorType type = ActorType::car) {
  return {id, type, {{position, 0}, shape}};
}

/// That of a run's first cycle.
inline Reference first_reference(const Task& task, const VehicleState& ego, std::vector<ObservedActor> actors = {}) {
  return Router(task, {}).update({0, ego, std::move(actors)});
}

inline Plan rolled_out(const DrivingScene& scene, const Phase& phase = {}) {
  return roll_out(Policy{{phase}, 0.5}, scene.task.vehicle, scene.reference, scene.room, scene.ego,
                  scene.settings.horizon);
}

/// A road that turns left round the origin, from (0, -radius) on.
inline Route arc_road(double radius, double left, double right) {
  Route road{{}, left, right};
  for (int degrees = -90; degrees <= 90; degrees += 2)
    road.centerline.emplace_back(radius * unit_vector(degrees * degree));
  return road;
}

/// The street of `street_task` as a map, 40 m wide, with one rectangular island.
inline Route street_with_island(double west, double south, double east, double north) {
  const auto patch = [](double x0, double y0, double x1, double y1) { return wall("", x0, y0, x1, y1).corners; };
  const std::vector patches{patch(-20, -20, west, 20), patch(east, -20, 220, 20), patch(west, -20, east, south),
                            patch(west, north, east, 20)};
  return {{{0, 0}, {200, 0}}, 1.75, 1.75, make_map({.area = std::make_shared<const Area>(patches, 0.1)})};
}

/// An actor that keeps its velocity, with a normal error of `sigma` in its position.
inline Prediction steady_prediction(const std::string& id, const Footprint& start, double speed, double sigma = 0.2) {
  const Horizon horizon;
  const Spline density = normal_map(sigma, sigma);
  Manoeuvre keep{"keep", {}, {}};
  for (int node = 0; node < horizon.nodes(); ++node) {
    const double time = node * horizon.step();
    keep.map.slices.push_back({time, {start.pose.to_world({speed * time, 0}), start.pose.heading}, density});
  }
  return {id, start.shape, {keep}};
}

}  // namespace riskway::test
