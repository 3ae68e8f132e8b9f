#include "planner/ocp/driving_scene.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "planner/reference/traffic.hpp"

namespace riskway {

DrivingScene::DrivingScene(Task driving_task, PlannerSettings planner_settings, std::unique_ptr<Avoidance> how)
    : task(std::move(driving_task)),
      settings(std::move(planner_settings)),
      style(task, settings),
      avoidance(std::move(how)),
      disks(task.vehicle.radius > 0 ? DiskCover{task.vehicle.radius, {{0, 0}}}
                                    : cover_with_disks(task.vehicle.length, task.vehicle.width)),
      risk_weights(settings.horizon.nodes()) {
  constexpr double room_share = 0.02;
  for (const Eigen::Vector2d& centre : disks.centres)
    probes.push_back({centre, 1 / static_cast<double>(disks.centres.size())});
  probes.push_back({{0.625 * task.vehicle.length, 0}, task.vehicle.moves_sideways() ? 0 : room_share});
  set_risk_level(1);
}

void DrivingScene::set_risk_level(double level) {
  constexpr double hard_braking = 5.5;  // m/s^2
  const double half_life = settings.avoidance.risk_half_life *
                           std::clamp(task.cruise_speed / std::min(task.vehicle.max_braking, hard_braking), 0.6, 2.0);
  const auto discount = [&](int node) {
    return avoidance->is_discounted() ? std::exp2(-node * settings.horizon.step() / half_life) : 1;
  };
  const auto last = static_cast<int>(std::lround(settings.audited_time() / settings.horizon.step()));
  const double scale = settings.budget.plan > 0 ? std::min(1.0, level) : level;
  const double surcharge = (level - scale) * discount(last);
  for (int node = 0; node < settings.horizon.nodes(); ++node) {
    risk_weights[node] = settings.weights.risk * (scale * discount(node) + (node <= last ? surcharge : 0));
  }
}

double DrivingScene::disk_radius() const {
  return disks.radius + settings.avoidance.margin + settings.avoidance.margin_time * ego.ground_speed();
}

Shape DrivingScene::with_courtesy(const Prediction& prediction) const {
  constexpr double walking_speed = 2;  // m/s
  const bool is_vulnerable = prediction.type == ActorType::pedestrian || prediction.type == ActorType::bicycle;
  return prediction.shape.grown(
      is_vulnerable ? settings.avoidance.courtesy_time * std::max(0.0, ego.ground_speed() - walking_speed) : 0);
}

void DrivingScene::update_risk(const VehicleState& new_ego, std::span<const Prediction> predictions, double duration) {
  ego = new_ego;
  origin = rear_axle(task.vehicle, ego);
  check_nodes(predictions, settings.horizon);
  shares.clear();
  for (const Prediction& prediction : predictions) shares.push_back(risk_share(prediction, task, settings, ego));
  avoidance->update(*this, predictions, duration);
}

void DrivingScene::update(const VehicleState& new_ego, const Reference& new_reference,
                          std::span<const Prediction> predictions, const HiddenUsers* hidden) {
  reference = new_reference;
  update_risk(new_ego, predictions);
  hidden_field = hidden != nullptr ? HiddenField(*hidden, reference, task, settings.horizon, ego) : HiddenField();
  leads = reference.leads;
  lane_to_keep = reference.own_lanes;
  append_moving_leads(reference, task.vehicle, predictions, leads);
  keep_up_with_followers(task, ego, predictions, settings.horizon, reference);
  if (const auto room = lane_room_while_someone_crosses(reference, task, ego, predictions))
    lane_to_keep = {-*room, *room};
}

}  // namespace riskway
