#pragma once

#include <random>

#include "sim/behaviour/moment.hpp"
#include "sim/scenario/scenario.hpp"

namespace riskway {

/// Moves as one sample of the actor's own prediction would: it draws a manoeuvre by weight and the errors in its
/// motion, adds process noise at every step, and draws anew after each horizon. Only its position has no error.
class RandomMotion {
 public:
  /// The scenario must outlive this.
  RandomMotion(const Scenario& scenario, const ObservedActor& self, double time);

  Stride step(const Moment& moment);

 private:
  void draw_manoeuvre(const Moment& moment);

  const Scenario* scenario_;
  std::mt19937_64 stream_;
  double next_draw_;
  ManoeuvreModel manoeuvre_;
  Pose start_;
  Pose local_;  // from the start, or along the manoeuvre's course
  double speed_ = 0;
  double drift_ = 0;
};

}  // namespace riskway
