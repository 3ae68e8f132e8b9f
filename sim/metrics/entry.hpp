#pragma once

// What the ego asks of someone in whose way it gets, at a junction and in a lane change alike.

#include <string>

namespace riskway {

/// The other is taken as it was at the entry, so it does not matter whether it then brakes.
struct LaneEntering {
  static constexpr double duration = 8;  ///< s for which the ego answers for it

  double time = 0;
  std::string other;
  double front = 0;  ///< the other's, as a station of its way
  double speed = 0;
  bool is_merge = false;

  /// The least steady braking that keeps the other a safe time behind an ego that blocks its way from `station` on.
  [[nodiscard]] double braking_for(double now, double station) const;
};

}  // namespace riskway
