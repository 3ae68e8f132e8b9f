#pragma once

#include <deque>

#include "sim/metrics/judged_moment.hpp"

namespace riskway {

/// The post-encroachment time (Allen et al. 1978): from when one of two whose ways cross leaves a spot until the other
/// gets there. It is as fine as the updates.
class EncroachmentMeter {
 public:
  static constexpr double longest = 5;  ///< s

  /// Lowers `least` if the ego is where another has been, or another where the ego has been.
  void update(const JudgedMoment& now, double& least);

 private:
  struct Trace {
    double time = 0;
    Footprint footprint;
  };

  std::deque<Trace> own_;
  std::deque<Trace> others_;
};

}  // namespace riskway
