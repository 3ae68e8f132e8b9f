#pragma once

#include <Eigen/Core>
#include <limits>
#include <vector>

#include "riskmap/intensity_map.hpp"
#include "riskmap/math/geometry.hpp"
#include "riskmap/math/jet.hpp"

namespace riskway {

struct RiskFieldOptions {
  int nodes = 1;
  double node_spacing = 0.2;  ///< s; a node stands for the time within half of this
  double disk_radius = 1;     ///< m
  double disk_speed = 0;      ///< m/s; the fastest that the disk is expected to move, which sets how finely to sweep
  double min_encounter_rate = 0.5;  ///< 1/s; an overlap counts this often even when nothing moves
  double knots_per_radius = 6;      ///< resolution of the overlap maps where the density is sharper than this
  double max_spacing = std::numeric_limits<double>::infinity();  ///< m; refines them where it is smoother
};

/// What a disk-shaped part of the ego meets at each node of a horizon. Reading it does not allocate, and is twice
/// differentiable. All positions and velocities are in the frame of the poses that were added.
class RiskField {
 public:
  RiskField();
  RiskField(const RiskField&);
  RiskField(RiskField&&) noexcept;
  RiskField& operator=(const RiskField&);
  RiskField& operator=(RiskField&&) noexcept;
  ~RiskField();

  /// Empties the field and keeps its memory. Throws std::invalid_argument for sizes that are not positive.
  void reset(const RiskFieldOptions& options);

  /// Adds an obstacle with `footprint`, aligned with `pose`, whose centre has `density` in that frame at `node`.
  /// The density needs zero edges. Different nodes may be filled by different threads.
  void add(int node, const Spline& density, const Pose& pose, const Eigen::Vector2d& velocity, const Shape& footprint,
           double weight);

  /// The expected number of obstacles that touch the disk at `centre`, with derivatives in the centre.
  [[nodiscard]] Jet2 expected_count(int node, const Eigen::Vector2d& centre) const;

  /// The expected number of encounters in the time that `node` stands for, as the disk passes `centre` at `velocity`.
  ///
  /// Time spent in overlap would reward speed, so it is divided by the mean duration of an encounter: the mean chord
  /// of the grown footprint over the relative speed. The relative motion is swept, so nothing slips between nodes.
  /// Driving through an obstacle scores about 1 at any speed. This is a cost, not a probability.
  [[nodiscard]] double encounters(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const;

  /// The same, with derivatives in (centre, velocity).
  [[nodiscard]] Jet<4> encounters_jet(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const;

 private:
  struct Source;
  struct Node;

  template <class Visit>
  void for_each_near(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity,
                     const Visit& visit) const;
  [[nodiscard]] double sweep_time(const Source& source, int sample) const;

  RiskFieldOptions options_;
  std::vector<Node> nodes_;
};

}  // namespace riskway
