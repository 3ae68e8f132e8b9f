#pragma once

#include <array>
#include <memory>
#include <span>
#include <type_traits>

#include "planner/model/observation.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

struct DrivingScene;

/// What keeps the driving problem away from everything that may move. It is read at the centres of the ego's disks,
/// relative to the scene's origin.
class Avoidance {
 public:
  virtual ~Avoidance() = default;
  [[nodiscard]] virtual std::unique_ptr<Avoidance> deep_copy() const = 0;

  /// Moves on to the scene's cycle. The nodes that `duration` does not reach stay empty. Predictions without whole maps
  /// must last as long as it is read.
  virtual void update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) = 0;
  /// Whether what lies further ahead in time counts less.
  [[nodiscard]] virtual bool is_discounted() const = 0;

  /// Of four disks that move alike.
  [[nodiscard]] virtual Eigen::Vector4d encounters(int node, const FourPoints& centres,
                                                   const Eigen::Vector2d& velocity) const = 0;
  /// The same, with derivatives in (centre, velocity).
  [[nodiscard]] virtual std::array<Jet<4>, 4> encounter_jets(int node, const FourPoints& centres,
                                                             const Eigen::Vector2d& velocity) const = 0;

  /// The first of those if `T` is double, and the second for a jet.
  template <class T>
  [[nodiscard]] auto read(int node, const FourPoints& centres, const Eigen::Vector2d& velocity) const {
    if constexpr (std::is_same_v<T, double>) {
      return encounters(node, centres, velocity);
    } else {
      return encounter_jets(node, centres, velocity);
    }
  }
};

/// The risk field of the intensity maps.
class RiskAvoidance final : public Avoidance {
 public:
  void update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) override;
  [[nodiscard]] bool is_discounted() const override { return true; }

  [[nodiscard]] Eigen::Vector4d encounters(int node, const FourPoints& centres,
                                           const Eigen::Vector2d& velocity) const override {
    return field_.encounters_of_four(node, centres, velocity);
  }
  [[nodiscard]] std::array<Jet<4>, 4> encounter_jets(int node, const FourPoints& centres,
                                                     const Eigen::Vector2d& velocity) const override {
    return field_.encounter_jets_of_four(node, centres, velocity);
  }

  [[nodiscard]] std::unique_ptr<Avoidance> deep_copy() const override { return std::make_unique<RiskAvoidance>(*this); }

 private:
  RiskField field_;
};

}  // namespace riskway
