#include "planner/ocp/driving_scene.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/reference/meeting.hpp"
#include "planner/reference/traffic.hpp"

namespace riskway {

DrivingScene::DrivingScene(Task driving_task, PlannerSettings planner_settings, std::unique_ptr<Avoidance> how)
    : task(std::move(driving_task)),
      settings(std::move(planner_settings)),
      style(task, settings),
      avoidance(std::move(how)),
      objective(task, settings, style),
      disks(disks_of(task.vehicle.footprint())),
      hidden_severity(objective.harm.severity(ActorType::pedestrian, {}, HiddenUsers::top_speed)),
      risk_weights(settings.horizon.nodes()) {
  set_risk_level(1);
}

void DrivingScene::set_risk_level(double level) {
  const auto discount = [&](int node) {
    return avoidance->is_discounted() ? objective.harm.discount(node * settings.horizon.step()) : 1;
  };
  const auto last = static_cast<int>(std::lround(settings.audited_time() / settings.horizon.step()));
  const double scale = settings.budget.plan > 0 ? std::min(1.0, level) : level;
  const double surcharge = (level - scale) * discount(last);
  for (int node = 0; node < settings.horizon.nodes(); ++node) {
    risk_weights[node] = settings.weights.risk * (scale * discount(node) + (node <= last ? surcharge : 0));
  }
}

Severity DrivingScene::severity_of(const Prediction& prediction) const {
  const double closing = (ego.velocity() - prediction.likeliest().map.velocity_at_slice(0)).norm();
  return objective.harm.severity(prediction.type, prediction.shape, std::max(closing, task.cruise_speed));
}

void DrivingScene::update_risk(const VehicleState& new_ego, std::span<const Prediction> predictions, double duration) {
  ego = new_ego;
  origin = rear_axle(task.vehicle, ego);
  check_nodes(predictions, settings.horizon);
  predictions = with_braking_followers(predictions, task, ego, settings.avoidance.follower_share, braking_);
  shares.clear();
  for (const Prediction& prediction : predictions)
    shares.push_back(risk_share(prediction, settings, ego, *reference.surroundings.standing));
  avoidance->update(*this, predictions, duration);
}

void DrivingScene::update_courtesy(std::span<const Prediction> predictions) {
  courtesy_zones.reset(settings.horizon, disks.centres);
  if (task.vehicle.max_speed <= objective.courtesy.walk) return;
  for (const Prediction& prediction : predictions) {
    if (prediction.manoeuvres.empty() || prediction.type == ActorType::object || is_follower(prediction, task, ego))
      continue;
    const double gap = objective.courtesy.room_for(prediction.type, ego.ground_speed());
    for (int index = 1; index < settings.horizon.nodes(); ++index) {
      KeepOutZone zone = margin_zone(prediction, index, prediction.shape.grown(disks.radius), gap);
      zone.centre -= origin;
      zone.weight =
          objective.courtesy.share_for(prediction.type) * objective.harm.discount(index * settings.horizon.step());
      courtesy_zones.add(index, zone);
    }
  }
}

void DrivingScene::update(const VehicleState& new_ego, const Reference& new_reference,
                          std::span<const Prediction> predictions, const HiddenUsers* hidden) {
  reference = new_reference;
  room = reference.corridor->has_edges()
             ? Room()
             : Room(reference, task.vehicle, 2 * style.least_gap,
                    settings.horizon.duration * std::max(task.cruise_speed, new_ego.ground_speed()));
  predictions = expected = sharing_the_way(predictions, task, reference, room, new_ego, moved_);
  update_risk(new_ego, predictions);
  update_courtesy(predictions);
  hidden_field = hidden != nullptr ? HiddenField(*hidden, reference, task, settings.horizon, ego) : HiddenField();
}

}  // namespace riskway
