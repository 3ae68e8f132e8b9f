#pragma once

#include <memory>
#include <string>
#include <vector>

#include "planner/ocp/driving_scene.hpp"
#include "sim/log/run_log.hpp"
#include "sim/prediction/predictor.hpp"

namespace riskway {

/// One actor's part of the risk term in the cost of the plan that was driven.
struct ActorRisk {
  std::string actor_id;
  double cost = 0;
  double share = 0;  ///< of all actors' costs
};

/// The largest first. It fills the scene with each prediction in turn.
std::vector<ActorRisk> share_out_risk(DrivingScene& scene, std::span<const Prediction> predictions, const Plan& plan);

/// What the planner was given in one cycle.
struct CycleField {
  int cycle = -1;
  std::vector<Prediction> predictions;
  std::vector<std::string> approximated;  ///< the actors whose maps are only Gaussians on the logged outline
  std::vector<ActorRisk> risks;           ///< the largest first
  std::optional<HiddenUsers> hidden{};
};

/// Gets each cycle's maps from a full log, or else by running the predictor again on the logged observation. A map
/// that does not come out as its logged outline is never shown.
class FieldSource {
 public:
  explicit FieldSource(RunLog& log);

  /// Holds until the next call. It is empty for cycle -1.
  const CycleField& at(int cycle);

 private:
  std::vector<Prediction> recompute(const LoggedCycle& cycle, const VehicleState& ego);

  RunLog& log_;
  std::unique_ptr<Predictor> predictor_;  // null if this program lacks the one that the run used
  DrivingScene scene_;
  CycleField field_;
};

}  // namespace riskway
