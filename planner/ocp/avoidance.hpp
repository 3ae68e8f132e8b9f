#pragma once

#include <memory>
#include <span>

#include "planner/model/observation.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

struct DrivingScene;

/// What keeps the driving problem away from everything that may move. It is read for a body
/// that is placed relative to the scene's origin.
class Avoidance {
 public:
  virtual ~Avoidance() = default;
  [[nodiscard]] virtual std::unique_ptr<Avoidance> deep_copy() const = 0;

  /// Moves on to the scene's cycle. The nodes that `duration` does not reach stay empty. Predictions without whole maps
  /// must last as long as it is read.
  virtual void update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) = 0;
  /// Whether what lies further ahead in time counts less.
  [[nodiscard]] virtual bool is_discounted() const = 0;

  /// Those that begin in the time that the node stands for.
  [[nodiscard]] virtual double contacts(int node, const BodyMotion& body, ContactMeasure measure) const = 0;
  [[nodiscard]] virtual BodyJet contacts_jet(int node, const BodyMotion& body, ContactMeasure measure) const = 0;
};

/// The risk field of the intensity maps.
class RiskAvoidance final : public Avoidance {
 public:
  /// With `as_normal`, a normal density of the same mean and covariance takes each slice's place.
  explicit RiskAvoidance(bool as_normal = false) : as_normal_(as_normal) {}

  void update(const DrivingScene& scene, std::span<const Prediction> predictions, double duration) override;
  [[nodiscard]] bool is_discounted() const override { return true; }

  [[nodiscard]] double contacts(int node, const BodyMotion& body, ContactMeasure measure) const override {
    return field_.contacts(node, body, measure);
  }
  [[nodiscard]] BodyJet contacts_jet(int node, const BodyMotion& body, ContactMeasure measure) const override {
    return field_.contacts_jet(node, body, measure);
  }

  [[nodiscard]] std::unique_ptr<Avoidance> deep_copy() const override { return std::make_unique<RiskAvoidance>(*this); }

 private:
  bool as_normal_;
  RiskField field_;
};

}  // namespace riskway
