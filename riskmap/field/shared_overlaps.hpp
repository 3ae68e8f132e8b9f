#pragma once

#include <Eigen/Core>
#include <mutex>

#include "riskmap/field/overlap_map.hpp"
#include "riskmap/math/cycle_cache.hpp"
#include "riskmap/math/shared_density.hpp"

namespace riskway {

/// A stretched density and a shape, in units in which the shape's radius is 1. The sizes are rounded, so that many
/// slices pose the same problem. Each axis has a unit of its own, which keeps the shape's length and width exact.
struct OverlapProblem {
  const SharedDensity* density = nullptr;
  Eigen::Array2d window;    ///< its size
  Eigen::Array2d half_box;  ///< of the shape
  Eigen::Array2d spacing;   ///< of the result's knots

  [[nodiscard]] Eigen::Array2d stretch() const;
  /// Of the result's box.
  [[nodiscard]] Eigen::Array2d centre() const;
  [[nodiscard]] Eigen::Array2d half_extent() const;
};

/// Also sets the `units` (m). The window is off by at most 1/32 of the sum of its size and half the radius, and the
/// radius of a corner by at most 1/8.
OverlapProblem overlap_problem(const SharedDensity& density, const Eigen::Array2d& stretch, const Shape& shape,
                               double knots_per_radius, Eigen::Array2d& units);

/// Convolves each problem when it is first asked for.
class SharedOverlaps {
 public:
  SharedOverlaps() = default;

  /// The maps of earlier cycles may be gone afterwards.
  void begin_cycle();
  /// For any number of threads at once.
  const OverlapMap& map_of(const OverlapProblem& problem);

 private:
  using Cache = CycleCache<7, OverlapMap>;

  Cache known_;  // does not change within a cycle, so it needs no lock
  Cache fresh_;
  std::mutex fresh_mutex_;
};

}  // namespace riskway
