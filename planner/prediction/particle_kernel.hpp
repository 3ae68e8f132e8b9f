#pragma once

#include <array>
#include <limits>
#include <span>

#include "riskmap/simd/vector_scratch.hpp"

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

  float stop = std::numeric_limits<float>::infinity();  ///< the x that it does not pass, if it goes forward only
  float drift = 0;
};

/// Where the particles are at one node, and the bounds of a grid that just holds them.
struct ParticleCloud {
  std::array<float, 2> mean{};
  std::array<float, 2> direction{};  ///< the grid's frame has this axis, and the mean as its origin
  std::array<float, 2> lower{};
  std::array<float, 2> upper{};
};

/// Of the particles at one node, along their mean heading and across it.
struct CloudMoments {
  std::array<float, 2> mean{};  ///< in the particles' frame, like the heading
  std::array<float, 2> direction{};
  std::array<float, 2> spread{};  ///< standard deviations, of at least 3 mm
  /// The largest of the standardised third moments and twice the correlation, unsigned. It is 0 for a normal cloud.
  float asymmetry = 0;
  float correlation = 0;
};

struct CloudGrid {
  int cells = 0;           ///< along each axis
  float margin_share = 0;  ///< of the grid's width, left empty on each side
  float bend = 0;  ///< 1/m; the particles' x axis is laid along an arc of this curvature before they are counted
  float turn = 0;  ///< rad from their mean heading to the grid's x axis
};

/// Samples of one manoeuvre. It keeps its memory from one start to the next.
/// `draws` are columns of `count` standard normal numbers: those for the start, then those for each step.
class Particles {
 public:
  void start(const ParticleMotion& motion, std::span<const float* const> draws, int count);
  void advance(const ParticleMotion& motion, std::span<const float* const> draws, int step);

  [[nodiscard]] CloudMoments moments() const;

  /// Overwrites the cells * cells numbers at `mass`, with x running fastest.
  ParticleCloud count_into(const CloudGrid& grid, double* mass);

  /// A structure of arrays. The heading is a unit vector, so that no step needs a sine.
  struct Arrays {
    std::size_t count;
    float* x;
    float* y;
    float* cos;
    float* sin;
    float* speed;
    float* drift;
    float* along;  ///< the position in the cloud's frame
    float* across;
  };

  [[nodiscard]] const Arrays& arrays() const { return arrays_; }

 private:
  VectorScratch<float> memory_;
  Arrays arrays_{};
};

}  // namespace riskway
