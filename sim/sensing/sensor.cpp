#include "sim/sensing/sensor.hpp"

#include <algorithm>
#include <limits>

#include "planner/base/random.hpp"
#include "planner/model/visibility.hpp"

namespace riskway {

Observation Sensor::detect(const Observation& truth) {
  if (settings_.is_perfect()) return truth;
  Observation seen{truth.time, truth.ego, {}, truth.via_passed, truth.signals};
  for (const ObservedActor& actor : truth.actors) {
    auto found = streams_.find(actor.id);
    if (found == streams_.end()) found = streams_.emplace(actor.id, random_stream(seed_, "sensor", actor.id)).first;
    std::mt19937_64& stream = found->second;

    ObservedActor detection = actor;
    Pose& pose = detection.footprint.pose;
    for (double& coordinate : pose.position) coordinate += settings_.position_noise * draw_normal(stream);
    pose.heading += settings_.heading_noise * draw_normal(stream);
    detection.speed += settings_.speed_noise * draw_normal(stream);
    if (draw_uniform(stream) < settings_.dropout) continue;
    if (settings_.range > 0 && clearance({truth.ego.pose, {}}, actor.footprint) > settings_.range) continue;
    const double range = settings_.range > 0 ? settings_.range : std::numeric_limits<double>::infinity();
    if (settings_.occlusion && !is_visible(actor, truth.actors, truth.ego.pose.position, range, fixed_.outline()))
      continue;
    seen.actors.push_back(std::move(detection));
  }
  return seen;
}

}  // namespace riskway
