#pragma once

#include <span>

#include "planner/prediction/motion_model.hpp"
#include "planner/prediction/particle_kernel.hpp"

namespace riskway {

/// The columns of draws that a rollout reads.
inline int draw_columns(const Horizon& horizon) { return initial_draws + draws_per_step * horizon.nodes(); }

/// Samples of a manoeuvre, from node to node. It keeps its memory from one start to the next.
class Rollout {
 public:
  /// Node 0 is `age` seconds after the manoeuvre's start. The draws must outlive the rollout.
  void start(const ManoeuvreModel& manoeuvre, double age, const Horizon& horizon, std::span<const float* const> draws,
             int count);

  /// The node is no earlier than the last one.
  Particles& at(int node) {
    for (; node_ < node; ++node_) particles_.advance(motion_, draws_, node_);
    return particles_;
  }

 private:
  ParticleMotion motion_;
  std::span<const float* const> draws_;
  Particles particles_;
  int node_ = 0;
};

}  // namespace riskway
