#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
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

/// What a contact with an obstacle weighs at a relative speed w: `at_rest + per_squared_speed * w^2`.
struct Severity {
  double at_rest = 1;
  double per_squared_speed = 0;
};

/// Whether contacts are only counted, or each is weighted by its severity.
enum class ContactMeasure : std::uint8_t { chance, harm };

/// Where a body is at a node, and how it moves through it. Derivatives are in (centre, velocity, heading).
struct BodyMotion {
  Eigen::Vector2d centre;
  Eigen::Vector2d velocity;
  Eigen::Vector2d axis{1, 0};  ///< the unit vector along its heading
};
using BodyJet = Jet<5>;

class OverlapMap;
class SharedOverlaps;

/// What a body of equal disks meets at each node of a horizon. It is twice differentiable, and any number of
/// threads may read it. All positions and velocities are in the frame of the poses that were added.
class RiskField {
 public:
  RiskField();
  RiskField(const RiskField& other);
  RiskField(RiskField&&) noexcept;
  RiskField& operator=(const RiskField& other);
  RiskField& operator=(RiskField&&) noexcept;
  ~RiskField();

  static constexpr std::size_t most_disks = 32;

  /// Empties the field and keeps its memory. The body has a disk at each of `disks`, in its own frame, or else one at
  /// its centre. Throws std::invalid_argument for sizes that are not positive, and for too many disks.
  void reset(const RiskFieldOptions& options, std::span<const Eigen::Vector2d> disks = {});

  /// Adds an obstacle with `footprint`, aligned with `pose`, whose centre has `density` in that frame at `node`.
  /// The density needs zero edges. Different nodes may be filled by different threads.
  void add(int node, const Spline& density, const Pose& pose, const Eigen::Vector2d& velocity, const Shape& footprint,
           double weight, const Severity& severity = {});

  /// The same for a density that is stretched about its origin. It is convolved only when a look-up comes near it, and
  /// slices of about the same size share the result, also from one `reset` to the next. For that, each side of the
  /// window is rounded by up to 1/32 of itself and 1/64 of the grown footprint's radius, and `max_spacing` is ignored.
  /// The density must last until the next `reset`.
  void add_shared(int node, const SharedDensity& density, const Eigen::Array2d& stretch, const Pose& pose,
                  const Eigen::Vector2d& velocity, const Shape& footprint, double weight,
                  const Severity& severity = {});

  /// The same for a normal density round the pose, with these standard deviations on its axes. It is read in closed
  /// form, with no spline.
  void add_normal(int node, const Eigen::Array2d& spread, const Pose& pose, const Eigen::Vector2d& velocity,
                  const Shape& footprint, double weight, const Severity& severity = {});

  /// The expected number of obstacles that touch one disk at `centre`, with derivatives in the centre.
  [[nodiscard]] Jet2 expected_count(int node, const Eigen::Vector2d& centre) const;

  /// The expected number of contacts that begin in the time that `node` stands for. Their sum over the nodes is about
  /// the chance of a first contact where that is small, and above it elsewhere.
  ///
  /// It is the time spent in overlap, divided by the mean duration of a contact: a mean chord over the relative speed.
  /// The relative motion is swept, so nothing slips between nodes. Driving through an obstacle scores about 1 at any
  /// speed.
  [[nodiscard]] double contacts(int node, const BodyMotion& body, ContactMeasure measure) const;
  [[nodiscard]] BodyJet contacts_jet(int node, const BodyMotion& body, ContactMeasure measure) const;

  /// Their chance for a body that faces along x.
  [[nodiscard]] double encounters(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const;
  /// The same, with derivatives in (centre, velocity).
  [[nodiscard]] Jet<4> encounters_jet(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const;

 private:
  struct Source;
  struct Node;

  Source& place(Node& node, const Pose& pose, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity,
                const Shape& footprint, const Eigen::Array2d& window, double weight) const;
  template <class Visit>
  void for_each_near(int node, const BodyMotion& body, std::span<const Eigen::Vector2d> disks,
                     const Visit& visit) const;
  [[nodiscard]] const OverlapMap& map_of(const Node& node, const Source& source) const;

  RiskFieldOptions options_;
  std::vector<Eigen::Vector2d> disks_;
  Shape hull_;  // of the disks
  std::vector<Node> nodes_;
  std::unique_ptr<SharedOverlaps> shared_;
};

}  // namespace riskway
