#pragma once

#include <string>

#include "planner/model/observation.hpp"
#include "planner/model/task.hpp"
#include "tests/support/maps.hpp"

namespace riskway::test {

/// Two lanes along the x axis, with the goal far ahead.
inline Task street_task() {
  return {.vehicle = {}, .road = Road{{{0, 0}, {200, 0}}, 5.25, 1.75}, .goal = {{150, 0}, 3}, .cruise_speed = 10};
}

/// A road that turns left round the origin, from (0, -radius) on.
inline Road arc_road(double radius, double left, double right) {
  Road road{{}, left, right};
  for (int degrees = -90; degrees <= 90; degrees += 2)
    road.centerline.emplace_back(radius * unit_vector(degrees * degree));
  return road;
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
