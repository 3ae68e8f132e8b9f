#pragma once

#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"
#include "planner/prediction/predictor.hpp"

namespace riskway {

/// A smaller budget would need too many samples in each cycle.
inline constexpr double least_risk_budget = 1e-4;

/// Enough that a plan at two thirds of the budget can be shown to be within it.
int audit_samples_for(const PlannerSettings& settings);

struct InevitableContact {
  const Prediction* with = nullptr;  ///< null for a fixed obstacle
  double probability = 0;
  double harm = 0;  ///< the expected injury risk, with the gentlest escape in each future
};

/// Counts how often a plan touches anyone, with true footprints and between the nodes too, on futures that are drawn
/// apart from those behind the maps. Actors move independently of each other and of the ego. A plan that runs into a
/// fixed obstacle touches that in every future.
class Auditor {
 public:
  explicit Auditor(PredictionSetup setup) : setup_(std::move(setup)) {}

  void take_task(const Task& task) { setup_.task = task; }

  /// The plan starts at the observation's time, and counts for the audited time. The same `draw` at the same time gives
  /// the same futures, and any other gives independent ones. A prediction from the motion model needs no manoeuvres,
  /// which only save time.
  [[nodiscard]] Audit audit(const Plan& plan, const Observation& observation, std::span<const Prediction> predictions,
                            std::string_view draw, int samples) const;

  /// The same for the footprint's poses at equal steps, between which it moves evenly, whether it could or not. Throws
  /// std::invalid_argument unless there are two or more, within the limits on coordinates and speeds.
  [[nodiscard]] Audit audit_poses(std::span<const Pose> poses, double step, const Observation& observation,
                                  std::span<const Prediction> predictions, std::string_view draw, int samples) const;

  /// Counts the futures in which every one of `escapes` touches the same actor, as far as the predictions reach. One
  /// that runs into a fixed obstacle is no escape.
  [[nodiscard]] std::vector<InevitableContact> inevitable(std::span<const Plan> escapes, const Observation& observation,
                                                          std::span<const Prediction> predictions,
                                                          std::string_view draw, int samples) const;

 private:
  /// The seconds of the plan that count.
  [[nodiscard]] double counted_time(const Plan& plan, const Observation& start, double most) const;

  PredictionSetup setup_;
};

}  // namespace riskway
