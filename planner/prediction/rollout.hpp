#pragma once

#include <span>

#include "planner/prediction/motion_model.hpp"
#include "planner/prediction/particle_kernel.hpp"

namespace riskway {

inline constexpr int departure_draws = 2;

/// The columns of draws that a rollout reads.
inline int draw_columns(const Horizon& horizon) {
  return initial_draws + draws_per_step * horizon.nodes() + departure_draws;
}

/// Samples of a manoeuvre, from node to node. It keeps its memory from one start to the next.
class Rollout {
 public:
  /// Node 0 is `age` seconds after the manoeuvre's start. It and the draws must outlive the rollout.
  void start(const ManoeuvreModel& manoeuvre, double age, const Horizon& horizon, std::span<const float* const> draws,
             int count);

  /// The node is no earlier than the last one.
  Particles& at(int node) {
    for (; node_ < node; ++node_) advance(motion_, node_);
    return particles_;
  }

  /// How far a departure and the bounds have moved the samples so far, on average (m).
  [[nodiscard]] double shift() const { return shift_; }

 private:
  void advance(const ParticleMotion& motion, int step);

  const ManoeuvreModel* manoeuvre_ = nullptr;
  ParticleMotion motion_;
  std::span<const float* const> draws_;
  Particles particles_;
  Barriers barriers_;
  Eigen::ArrayXf onsets_;  // of a departure, from 0 to 1
  Eigen::ArrayXf sizes_;
  Eigen::ArrayXf departed_;  // s
  int node_ = 0;
  double time_ = 0;
  double shift_ = 0;
};

}  // namespace riskway
