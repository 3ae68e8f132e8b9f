#include <functional>
#include <utility>

#include "planner/baselines/baselines.hpp"
#include "planner/baselines/chance_zone.hpp"
#include "planner/behaviour/behaviour_planner.hpp"
#include "planner/mpc/multi_start.hpp"

namespace riskway {
namespace {

using ZoneMaker = std::function<KeepOutZone(const DrivingScene&, const Prediction&, int node)>;

/// A zone is a constraint, which holds as firmly at the horizon's end.
class ZoneAvoidance final : public Avoidance {
 public:
  explicit ZoneAvoidance(ZoneMaker make_zone) : make_zone_(std::move(make_zone)) {}

  void update(const DrivingScene& scene, std::span<const Prediction> predictions, double /*duration*/) override {
    zones_.reset(scene.settings.horizon, scene.disks.centres);
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      if (predictions[k].manoeuvres.empty() || scene.shares[k] == 0) continue;
      for (int node = 1; node < scene.settings.horizon.nodes(); ++node) {
        KeepOutZone zone = make_zone_(scene, predictions[k], node);
        zone.centre -= scene.origin;
        zone.weight = scene.shares[k];
        zones_.add(node, zone);
      }
    }
  }

  [[nodiscard]] bool is_discounted() const override { return false; }

  [[nodiscard]] double contacts(int node, const BodyMotion& body, ContactMeasure /*measure*/) const override {
    return zones_.intrusion(node, body);
  }

  [[nodiscard]] BodyJet contacts_jet(int node, const BodyMotion& body, ContactMeasure /*measure*/) const override {
    return zones_.intrusion_jet(node, body);
  }

  [[nodiscard]] std::unique_ptr<Avoidance> deep_copy() const override { return std::make_unique<ZoneAvoidance>(*this); }

 private:
  ZoneMaker make_zone_;
  Zones zones_;
};

class ZonePlanner final : public Planner {
 public:
  ZonePlanner(const Task& task, const PlannerSettings& settings, ZoneMaker make_zone)
      : behaviour_(task, settings),
        solves_({task, settings, std::make_unique<ZoneAvoidance>(std::move(make_zone))}, 0) {}

  Decision plan(const Situation& situation) override {
    solves_.scene().update(situation.observation.ego, behaviour_.update(situation.observation, situation.predictions),
                           situation.predictions);
    Decision decision = solves_.search(situation.observation.time);
    solves_.conclude(decision);
    return decision;
  }

  bool take_task(const Task& task) override {
    behaviour_.take_task(task);
    solves_.take_task(task);
    return true;
  }

  [[nodiscard]] std::unique_ptr<Planner> deep_copy() const override { return std::make_unique<ZonePlanner>(*this); }

 private:
  BehaviourPlanner behaviour_;
  MultiStart solves_;
};

}  // namespace

std::unique_ptr<Planner> make_keep_out_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<ZonePlanner>(
      task, settings, [](const DrivingScene& scene, const Prediction& prediction, int node) {
        return margin_zone(prediction, node, prediction.shape.grown(scene.disks.radius),
                           scene.settings.baselines.margin);
      });
}

std::unique_ptr<Planner> make_chance_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<ZonePlanner>(
      task, settings, [](const DrivingScene& scene, const Prediction& prediction, int node) {
        return chance_zone(prediction, node, prediction.shape.grown(scene.disks.radius),
                           scene.settings.baselines.chance_limit);
      });
}

}  // namespace riskway
