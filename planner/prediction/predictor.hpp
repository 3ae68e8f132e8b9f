#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "planner/map/lane_network.hpp"
#include "planner/model/observation.hpp"
#include "planner/model/task.hpp"
#include "planner/model/user_values.hpp"
#include "planner/prediction/settings.hpp"

namespace riskway {

/// What a predictor is told before a run.
struct PredictionSetup {
  Task task;
  Horizon horizon;
  PredictionSettings settings;
  std::uint64_t seed = 1;

  double margin = 0;  ///< m; the most that the planner adds round the ego
  bool keep_pmfs = false;
  double delay = 0;           ///< s from when the actors are seen to node 0, for which the ego's state is given
  double audited_time = 1e9;  ///< s of a plan that an audit covers
  double hidden_rate = 0;     ///< people for each m^2 out of sight
  FieldOfView view{};
  bool whole_maps = true;  ///< if not, a manoeuvre may have `shared` densities instead of coefficients

  /// From when the actors are seen to a step past the last node (s).
  [[nodiscard]] double look_ahead() const { return delay + horizon.duration + horizon.step(); }
};

/// Wall time of one cycle's prediction (s).
struct PredictionTimes {
  double propagate = 0;
  double fit = 0;
};

/// Turns observations into intensity maps on the horizon's nodes. It is called once a cycle, in order of time.
class Predictor {
 public:
  virtual ~Predictor() = default;
  /// Replaces `predictions`, whose memory it may reuse. Actors that cannot come near the ego may be left out.
  virtual PredictionTimes predict(const Observation& observation, std::vector<Prediction>& predictions) = 0;

  /// Is called instead of `predict` where no prediction is wanted, for one that keeps the actors' past.
  virtual void observe(const Observation& /*observation*/) {}

  /// As `Planner::take_task`.
  [[nodiscard]] virtual bool take_task(const Task& /*task*/) { return false; }

  /// Whether `Prediction::is_from_motion_model` can be believed. A predictor that wraps the built-in one passes that
  /// mark on whatever it changes, so by default its maps are what is audited.
  [[nodiscard]] virtual bool vouches_for_motion_model() const { return false; }

  /// About the last cycle. The log has it under `predictor` in the planner's `info`.
  [[nodiscard]] virtual UserTable cycle_info() const { return {}; }

  /// Is called after the last cycle, with the text of summary.json.
  virtual void on_run_end(const std::string& /*summary*/) {}

  /// A predictor that goes on exactly as this one would. Only a copy of a `Simulation` needs it.
  [[nodiscard]] virtual std::unique_ptr<Predictor> deep_copy() const {
    throw std::logic_error("the simulation cannot be copied, as its predictor does not override deep_copy");
  }
};

}  // namespace riskway
