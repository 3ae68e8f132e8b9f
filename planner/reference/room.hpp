#pragma once

#include <vector>

#include "planner/reference/reference.hpp"

namespace riskway {

/// How far the ego's centre can get to each side of the reference before what stands is in the way, at each station.
class Room {
 public:
  Room() = default;
  /// For the next `reach` metres, with `gap` left beside the body.
  Room(const Reference& reference, const Vehicle& vehicle, double gap, double reach);

  /// The offsets that are free from one station to another. They include 0.
  [[nodiscard]] Range between(double from, double to) const;

 private:
  double first_ = 0;  // station
  double step_ = 1;
  std::vector<Range> offsets_;
};

}  // namespace riskway
