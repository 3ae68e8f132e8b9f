#pragma once

#include <array>
#include <span>

namespace riskway {

/// Particle counts are multiples of this.
inline constexpr int particle_block = 16;

/// Draws that a particle needs at its start and for each step.
inline constexpr int initial_draws = 5;
inline constexpr int draws_per_step = 2;

/// The motion of a particle, which starts near the origin heading along x. In each step its speed changes by
/// `speed_change` and a random kick, its sideways drift decays and gets a kick, and it follows `curvature`.
struct ParticleMotion {
  float step = 0;  ///< s
  float speed = 0;
  float speed_change = 0;
  float curvature = 0;
  float drift_kept = 1;
  bool forward_only = false;  ///< it stands still while its speed is not positive

  // Standard deviations.
  float position_noise = 0;
  float speed_noise = 0;
  float drift_noise = 0;
  float heading_noise = 0;
  float speed_kick = 0;
  float drift_kick = 0;
};

/// The particles at one node, counted on a grid that just holds them.
struct ParticleCloud {
  double* mass = nullptr;  ///< in: cells * cells numbers to overwrite, x running fastest
  std::array<float, 2> mean{};
  std::array<float, 2> direction{};  ///< the mean heading; the grid's frame has this axis, and the mean as its origin
  std::array<float, 2> lower{};
  std::array<float, 2> upper{};
};

struct CloudGrid {
  int cells = 0;           ///< along each axis
  float margin_share = 0;  ///< of the grid's width, left empty on each side
};

/// Fills one cloud for each node, the first being the start. `draws` are columns of `count` standard normal numbers.
void propagate_particles(const ParticleMotion& motion, std::span<const float* const> draws, int count,
                         const CloudGrid& grid, std::span<ParticleCloud> clouds);

}  // namespace riskway
