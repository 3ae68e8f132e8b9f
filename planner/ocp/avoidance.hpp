#pragma once

#include <span>

#include "planner/model/observation.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

struct DrivingScene;

/// What keeps the driving problem away from everything that may move. It is read at the centres of the ego's disks,
/// relative to the scene's origin.
class Avoidance {
 public:
  virtual ~Avoidance() = default;

  /// Moves on to the scene's cycle. The nodes that `duration` does not reach stay empty.
  virtual void update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) = 0;
  /// Whether what lies further ahead in time counts less.
  [[nodiscard]] virtual bool is_discounted() const = 0;

  [[nodiscard]] virtual double encounters(int node, const Eigen::Vector2d& centre,
                                          const Eigen::Vector2d& velocity) const = 0;
  /// The same, with derivatives in (centre, velocity).
  [[nodiscard]] virtual Jet<4> encounters_jet(int node, const Eigen::Vector2d& centre,
                                              const Eigen::Vector2d& velocity) const = 0;
};

/// The risk field of the intensity maps.
class RiskAvoidance final : public Avoidance {
 public:
  void update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) override;
  [[nodiscard]] bool is_discounted() const override { return true; }

  [[nodiscard]] double encounters(int node, const Eigen::Vector2d& centre,
                                  const Eigen::Vector2d& velocity) const override {
    return field_.encounters(node, centre, velocity);
  }
  [[nodiscard]] Jet<4> encounters_jet(int node, const Eigen::Vector2d& centre,
                                      const Eigen::Vector2d& velocity) const override {
    return field_.encounters_jet(node, centre, velocity);
  }

 private:
  RiskField field_;
};

}  // namespace riskway
