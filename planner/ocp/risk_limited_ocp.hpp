#pragma once

#include "planner/ocp/driving_ocp.hpp"

namespace riskway {

/// The driving problem with its risk integral as a constraint too. A seventh state sums the encounters, in units of the
/// limit, and may be at most 1 at the end.
class RiskLimitedOcp final : public Ocp {
 public:
  /// `driving` must have been started, and outlive this. `limit` is positive.
  RiskLimitedOcp(const DrivingOcp& driving, double limit);

  /// From the driving problem's variables to these, and back.
  [[nodiscard]] Trajectory with_sum(Trajectory trajectory) const;
  [[nodiscard]] static Trajectory without_sum(Trajectory trajectory);

  [[nodiscard]] const OcpShape& shape() const override { return shape_; }
  [[nodiscard]] StageBounds bounds(int stage) const override;
  void evaluate(int stage, const StageVector& variables, Stage<double>& result) const override;
  void evaluate(int stage, const StageVector& variables, Stage<StageJet>& result) const override;

 private:
  const DrivingOcp& driving_;
  double limit_;
  OcpShape shape_;
};

}  // namespace riskway
