#pragma once

#include <cstddef>
#include <span>

namespace riskway {

/// All points within `radius` of a segment.
struct Barrier {
  float x;
  float y;
  float span_x;
  float span_y;
  float radius;
};

/// One step of each of `count` samples. The count is a multiple of `particle_block`.
struct SampleSteps {
  std::size_t count;
  const float* from_x;
  const float* from_y;
  float* to_x;
  float* to_y;
};

/// Changes where the steps end, for bodies of `radius`. None closes more than the share `ease` of its gap to the
/// barrier that it heads for most, and what it loses goes along that one instead. None crosses any barrier. Returns the
/// mean change (m).
float deflect_steps(std::span<const Barrier> barriers, float radius, float ease, const SampleSteps& steps);

}  // namespace riskway
