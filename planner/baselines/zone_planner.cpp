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
    disks_ = scene.disks.centres;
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

  [[nodiscard]] double contacts(int node, const BodyMotion& body, ContactMeasure /*measure*/) const override {
    return intrusion<double>(node, body, {body.centre.x(), body.centre.y(), body.velocity.x(), body.velocity.y(), 0});
  }

  [[nodiscard]] BodyJet contacts_jet(int node, const BodyMotion& body, ContactMeasure /*measure*/) const override {
    return intrusion<BodyJet>(
        node, body,
        {BodyJet::variable(body.centre.x(), 0), BodyJet::variable(body.centre.y(), 1),
         BodyJet::variable(body.velocity.x(), 2), BodyJet::variable(body.velocity.y(), 3), BodyJet::variable(0, 4)});
  }

  [[nodiscard]] std::unique_ptr<Avoidance> deep_copy() const override { return std::make_unique<ZoneAvoidance>(*this); }

 private:
  /// The mean over the disks. The last variable is a turn from the body's heading.
  template <class T>
  [[nodiscard]] T intrusion(int node, const BodyMotion& body, const std::array<T, 5>& variables) const {
    const auto& [x, y, speed_x, speed_y, turn] = variables;
    T total{};
    for (const KeepOutZone& zone : zones_[node]) {
      if (!zone.is_near(body.centre, disks_.front().norm(), body.velocity, step_)) continue;
      for (const Eigen::Vector2d& disk : disks_) {
        const Eigen::Vector2d arm = disk.x() * body.axis + disk.y() * turned_left(body.axis);
        if (!zone.is_near(body.centre + arm, 0, body.velocity, step_)) continue;
        total += zone.intrusion<T>(
            {x + chain(turn, arm.x(), -arm.y(), -arm.x()), y + chain(turn, arm.y(), arm.x(), -arm.y())},
            {speed_x, speed_y}, step_);
      }
    }
    return total / static_cast<double>(disks_.size());
  }

  std::vector<Eigen::Vector2d> disks_;  // the first is at a corner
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
