#pragma once

// Two sources of sampled futures for one manoeuvre. `start` draws a batch, and `place` then gives its poses, relative
// to `origin`, at any increasing nodes.

#include <vector>

#include "planner/audit/contact_kernel.hpp"
#include "planner/base/random.hpp"
#include "planner/prediction/predictor.hpp"
#include "planner/prediction/rollout.hpp"

namespace riskway {

inline constexpr int largest_batch = 1024;

/// Independent draws from a motion model.
class ModelFutures {
 public:
  /// The model and the set-up must outlive the batch.
  void start(const ManoeuvreModel& model, const ObservedActor& actor, const PredictionSetup& setup, int count,
             ShortStream& stream);
  void place(int node, const Eigen::Vector2d& origin, const SamplePoses& poses);

 private:
  const ManoeuvreModel* model_ = nullptr;
  const Lanes* lanes_ = nullptr;
  Pose seen_;
  std::vector<const float*> columns_;
  Rollout rollout_;
};

/// Samples that are given. The last one is repeated to fill the batch.
class GivenFutures {
 public:
  GivenFutures(std::span<const SampledFuture> futures, int count) : futures_(futures), count_(count) {}
  void place(int node, const Eigen::Vector2d& origin, const SamplePoses& poses) const;

 private:
  std::span<const SampledFuture> futures_;
  int count_;
};

/// Draws from maps, which say nothing of how their slices hang together. A sample keeps its quantiles from one to the
/// next, so it moves smoothly, and it has the slice's heading.
class MapFutures {
 public:
  /// The map needs zero edges, and must outlive the batch.
  void start(const IntensityMap& map, int count, ShortStream& stream);
  void place(int node, const Eigen::Vector2d& origin, const SamplePoses& poses) const;

 private:
  const IntensityMap* map_ = nullptr;
  std::vector<std::array<Eigen::Vector4d, 2>> uniforms_;  // for each sample and axis
};

}  // namespace riskway
