#pragma once

#include <Eigen/Core>
#include <array>
#include <limits>
#include <memory>
#include <vector>

#include "riskmap/intensity_map.hpp"
#include "riskmap/math/geometry.hpp"
#include "riskmap/math/jet.hpp"
#include "riskmap/math/shared_density.hpp"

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

/// One point in each row.
using FourPoints = Eigen::Matrix<double, 4, 2>;

class OverlapMap;
class SharedOverlaps;

/// What a disk-shaped part of the ego meets at each node of a horizon. It is twice differentiable, and any number of
/// threads may read it. All positions and velocities are in the frame of the poses that were added.
class RiskField {
 public:
  RiskField();
  RiskField(const RiskField& other);
  RiskField(RiskField&&) noexcept;
  RiskField& operator=(const RiskField& other);
  RiskField& operator=(RiskField&&) noexcept;
  ~RiskField();

  /// Empties the field and keeps its memory. Throws std::invalid_argument for sizes that are not positive.
  void reset(const RiskFieldOptions& options);

  /// Adds an obstacle with `footprint`, aligned with `pose`, whose centre has `density` in that frame at `node`.
  /// The density needs zero edges. Different nodes may be filled by different threads.
  void add(int node, const Spline& density, const Pose& pose, const Eigen::Vector2d& velocity, const Shape& footprint,
           double weight);

  /// The same for a density that is stretched about its origin. It is convolved only when a look-up comes near it, and
  /// slices of about the same size share the result, also from one `reset` to the next. For that, each side of the
  /// window is rounded by up to 1/32 of itself and 1/64 of the grown footprint's radius, and `max_spacing` is ignored.
  /// The density must last until the next `reset`.
  void add_shared(int node, const SharedDensity& density, const Eigen::Array2d& stretch, const Pose& pose,
                  const Eigen::Vector2d& velocity, const Shape& footprint, double weight);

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

  /// The same for four disks that move alike, in about the time of one.
  [[nodiscard]] Eigen::Vector4d encounters_of_four(int node, const FourPoints& centres,
                                                   const Eigen::Vector2d& velocity) const;
  [[nodiscard]] std::array<Jet<4>, 4> encounter_jets_of_four(int node, const FourPoints& centres,
                                                             const Eigen::Vector2d& velocity) const;

 private:
  struct Source;
  struct Node;

  Source& place(Node& node, const Pose& pose, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity,
                const Shape& grown, double least_spacing, double weight) const;
  template <class Visit>
  void for_each_near(int node, const FourPoints& centres, const Eigen::Vector2d& velocity, const Visit& visit) const;
  [[nodiscard]] const OverlapMap& map_of(const Node& node, const Source& source) const;

  RiskFieldOptions options_;
  std::vector<Node> nodes_;
  std::unique_ptr<SharedOverlaps> shared_;
};

}  // namespace riskway
