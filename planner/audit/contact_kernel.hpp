#pragma once

#include <array>
#include <cstddef>

namespace riskway {

/// Where the samples of one actor are at one node. The arrays are aligned for vector loads.
struct SamplePoses {
  float* x;
  float* y;
  float* cos;
  float* sin;
};

/// A part of the time between two nodes, over which both bodies hardly turn.
struct EgoSweep {
  std::array<float, 2> share;                ///< of the way from node to node, at its start and at its end
  std::array<std::array<float, 4>, 2> pose;  ///< x, y, cos and sin, likewise
};

struct ContactSizes {
  float ego_half_length;
  float ego_half_width;
  float half_length;  ///< of the actor's shape
  float half_width;
  float radius;  ///< of both shapes together
};

/// Sets `touched` to 1 for each of `count` samples that touches the ego during the sweep, and returns for how many it
/// was 0. The count is a multiple of `particle_block`. From node to node a sample follows an arc. Within the sweep it
/// moves in a straight line as seen from the ego, for which the test is exact. Only a box that is also rounded counts
/// as if its corners were square.
int mark_contacts(const SamplePoses& from, const SamplePoses& to, std::size_t count, const EgoSweep& sweep,
                  const ContactSizes& sizes, float* touched);

}  // namespace riskway
