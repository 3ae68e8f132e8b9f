#pragma once

// The parts of a stage of the driving problem that depend on where the body is. `T` is double or a jet, and `B` is a
// `Body` or a `SlidingBody` of those.

#include <array>
#include <type_traits>

#include "planner/ocp/driving_scene.hpp"

namespace riskway {

/// Weighted and integrated over the node's time.
template <class T>
struct BodyTerms {
  T risk{};
  T hidden{};
  T progress{};
  T lane{};
  T terminal{};  ///< the last node's progress, which has the cost to go
  T rules{};
  T courtesy{};
  std::array<T, road_stations> road{};  ///< -1 at the right edge, 1 at the left

  [[nodiscard]] T cost() const { return risk + hidden + progress + lane + terminal + rules + courtesy; }
};

/// Reads a function of the body's motion, by its value or by its jet.
template <class B, class Value, class Derivatives, class T = B::Scalar>
T read_at(const DrivingScene& scene, const B& body, const Value& value, const Derivatives& jet) {
  const auto [x, y] = body.point(scene.task.vehicle.centre_offset(), 0);
  const auto [speed_x, speed_y] = body.velocity();
  const BodyMotion motion{{value_of(x), value_of(y)},
                          {value_of(speed_x), value_of(speed_y)},
                          {value_of(body.direction[0]), value_of(body.direction[1])}};
  if constexpr (std::is_same_v<T, double>) {
    return value(motion);
  } else {
    const BodyJet met = jet(motion);
    return met.value == 0 ? T{} : compose(met, std::array{x, y, speed_x, speed_y, body.heading});
  }
}

template <class B, class T = B::Scalar>
T contacts_at(const DrivingScene& scene, int stage, const B& body, ContactMeasure measure) {
  return read_at(
      scene, body, [&](const BodyMotion& motion) { return scene.avoidance->contacts(stage, motion, measure); },
      [&](const BodyMotion& motion) { return scene.avoidance->contacts_jet(stage, motion, measure); });
}

template <class B, class T = B::Scalar>
T discourtesy(const DrivingScene& scene, int stage, const B& body) {
  const Courtesy& courtesy = scene.objective.courtesy;
  if (std::abs(value_of(body.speed)) <= courtesy.walk) return T{};
  const T intrusion = read_at(
      scene, body, [&](const BodyMotion& motion) { return scene.courtesy_zones.intrusion(stage, motion); },
      [&](const BodyMotion& motion) { return scene.courtesy_zones.intrusion_jet(stage, motion); });
  return value_of(intrusion) == 0 ? T{} : courtesy.cost(intrusion, body.speed);
}

/// The harm to hidden people in a second. None of it could be avoided later, so none is discounted.
template <class B, class T = B::Scalar>
T hidden_harm(const DrivingScene& scene, const B& body, const FrenetPose<T>& at) {
  const T speed = 1.0 * scene.reference.direction * body.speed;
  const Jet<3> per_metre = scene.hidden_field.at(value_of(at.station), value_of(at.offset), value_of(speed));
  const auto& [at_rest, per_squared_speed] = scene.hidden_severity;
  return compose(per_metre, std::array{at.station, at.offset, speed}) * ramp(speed, scene.style.walking_pace) *
         (at_rest + per_squared_speed * square(speed));
}

/// All but the risk, which takes the longest. `share` is that of the node's time before the run ends.
template <class B, class T = B::Scalar>
BodyTerms<T> route_terms(const DrivingScene& scene, const PlanNode& node, const B& body, double edge_margin,
                         double share) {
  const CostWeights& weights = scene.settings.weights;
  const Objective& objective = scene.objective;
  const double step = share * node.horizon.step();
  BodyTerms<T> terms;
  if (share == 0) return terms;
  const FrenetPose<T> at = node.frenet_pose(body, scene.task.vehicle.centre_offset());
  if (scene.reference.corridor->has_edges()) {
    terms.progress = weights.progress * objective.lane_progress.cost(node, body, at);
    terms.lane =
        weights.lane * step *
        (objective.lane.off_line(node, at) + objective.lane.near_edges(node, body, at.axle, edge_margin, terms.road));
  } else {
    terms.progress = weights.progress * share * objective.time.cost(node, body, at);
    terms.lane = weights.lane * step * objective.path.rate(node, at);
  }
  if (node.is_last()) std::swap(terms.progress, terms.terminal);
  terms.rules = step * objective.rules.rate(node, body, at);
  terms.courtesy = share * discourtesy(scene, node.index, body);
  if (!scene.hidden_field.empty()) terms.hidden = weights.risk * step * hidden_harm(scene, body, at);
  return terms;
}

template <class B, class T = B::Scalar>
T risk_term(const DrivingScene& scene, int stage, const B& body, double share) {
  return share == 0 ? T{} : share * scene.risk_weights[stage] * contacts_at(scene, stage, body, ContactMeasure::harm);
}

}  // namespace riskway
