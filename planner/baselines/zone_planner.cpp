#include <functional>
#include <utility>

#include "planner/baselines/baselines.hpp"
#include "planner/baselines/keep_out.hpp"
#include "planner/mpc/multi_start.hpp"
#include "planner/reference/router.hpp"

namespace riskway {
namespace {

using ZoneMaker = std::function<KeepOutZone(const DrivingScene&, const Prediction&, int node)>;

/// A zone is a constraint, which holds as firmly at the horizon's end.
class ZoneAvoidance final : public Avoidance {
 public:
  explicit ZoneAvoidance(ZoneMaker make_zone) : make_zone_(std::move(make_zone)) {}

  void update(const DrivingScene& scene, std::span<const Prediction> predictions, double /*duration*/) override {
    step_ = scene.settings.horizon.step();
    zones_.assign(scene.settings.horizon.nodes(), {});
    for (std::size_t k = 0; k < predictions.size(); ++k) {
      if (predictions[k].manoeuvres.empty() || scene.shares[k] == 0) continue;
      for (int node = 1; node < std::ssize(zones_); ++node) {
        KeepOutZone& zone = zones_[node].emplace_back(make_zone_(scene, predictions[k], node));
        zone.centre -= scene.origin;
        zone.weight = scene.shares[k];
      }
    }
  }

  [[nodiscard]] bool is_discounted() const override { return false; }

  [[nodiscard]] Eigen::Vector4d encounters(int node, const FourPoints& centres,
                                           const Eigen::Vector2d& velocity) const override {
    Eigen::Vector4d met;
    for (int k = 0; k < 4; ++k)
      met[k] = intrusion<double>(node, {centres(k, 0), centres(k, 1)}, {velocity.x(), velocity.y()});
    return met;
  }

  [[nodiscard]] std::array<Jet<4>, 4> encounter_jets(int node, const FourPoints& centres,
                                                     const Eigen::Vector2d& velocity) const override {
    std::array<Jet<4>, 4> met;
    for (int k = 0; k < 4; ++k) {
      met.at(k) = intrusion<Jet<4>>(node, {Jet<4>::variable(centres(k, 0), 0), Jet<4>::variable(centres(k, 1), 1)},
                                    {Jet<4>::variable(velocity.x(), 2), Jet<4>::variable(velocity.y(), 3)});
    }
    return met;
  }

  [[nodiscard]] std::unique_ptr<Avoidance> deep_copy() const override { return std::make_unique<ZoneAvoidance>(*this); }

 private:
  template <class T>
  [[nodiscard]] T intrusion(int node, const std::array<T, 2>& centre, const std::array<T, 2>& velocity) const {
    T total{};
    for (const KeepOutZone& zone : zones_[node]) total += zone.intrusion(centre, velocity, step_);
    return total;
  }

  ZoneMaker make_zone_;
  std::vector<std::vector<KeepOutZone>> zones_;  // for each node
  double step_ = 0;
};

class ZonePlanner final : public Planner {
 public:
  ZonePlanner(const Task& task, const PlannerSettings& settings, ZoneMaker make_zone)
      : router_(task, settings), solves_({task, settings, std::make_unique<ZoneAvoidance>(std::move(make_zone))}, 0) {}

  Decision plan(const Situation& situation) override {
    solves_.scene().update(situation.observation.ego, router_.update(situation.observation), situation.predictions);
    Decision decision = solves_.search(situation.predictions, situation.observation.time);
    solves_.conclude(decision);
    return decision;
  }

  bool take_task(const Task& task) override {
    router_.take_task(task, solves_.scene().settings);
    solves_.take_task(task);
    return true;
  }

  [[nodiscard]] std::unique_ptr<Planner> deep_copy() const override { return std::make_unique<ZonePlanner>(*this); }

 private:
  Router router_;
  MultiStart solves_;
};

}  // namespace

std::unique_ptr<Planner> make_keep_out_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<ZonePlanner>(
      task, settings, [](const DrivingScene& scene, const Prediction& prediction, int node) {
        return margin_zone(prediction, node, scene.with_courtesy(prediction).grown(scene.disk_radius()),
                           scene.settings.baselines.margin);
      });
}

// A chance constraint is on contact itself, so it takes neither margin nor courtesy.
std::unique_ptr<Planner> make_chance_planner(const Task& task, const PlannerSettings& settings) {
  return std::make_unique<ZonePlanner>(
      task, settings, [](const DrivingScene& scene, const Prediction& prediction, int node) {
        return chance_zone(prediction, node, prediction.shape.grown(scene.disks.radius),
                           scene.settings.baselines.chance_limit);
      });
}

}  // namespace riskway
