#pragma once

// People whom the ego cannot see, as a Poisson process. Each has a velocity that is uniform in a disk.

#include <span>
#include <vector>

#include "planner/model/plan.hpp"
#include "planner/route/surroundings.hpp"

namespace riskway {

struct HiddenSettings {
  double rate = 0;  ///< people for each m^2 that has long been out of sight
  FieldOfView view{};
  double reaction = 0;  ///< s from when someone comes into sight until the ego brakes
  Vehicle vehicle;
};

/// Where the ego has looked from.
struct Viewpoint {
  double time = 0;
  Pose body;  ///< the ego's
};

/// Keeps those that still matter, the oldest first. It is called for each observation, in order of time.
void add_viewpoint(const Observation& observation, std::vector<Viewpoint>& viewpoints);

/// The edges of what stands in some area, which block both sight and steps.
class Occluders {
 public:
  explicit Occluders(std::vector<Edge> edges) : edges_(std::move(edges)) {}

  [[nodiscard]] bool empty() const { return edges_.empty(); }
  /// Whether one lies across the segment. That one is tried first the next time.
  bool block(const Eigen::Vector2d& from, const Eigen::Vector2d& to);

 private:
  std::vector<Edge> edges_;
};

/// The hidden people of one cycle.
class HiddenUsers {
 public:
  static constexpr double top_speed = 3;    ///< m/s; a child's run
  static constexpr double return_time = 2;  ///< s in which the intensity returns to ground that was seen

  HiddenUsers(const HiddenSettings& settings, const Observation& observation, const FixedObstacles& fixed,
              std::span<const Viewpoint> earlier);

  /// All that matter for the points within `radius` of `centre`.
  [[nodiscard]] Occluders occluders_for(const Eigen::Vector2d& centre, double radius) const;
  /// People for each m^2.
  [[nodiscard]] double intensity(const Eigen::Vector2d& point, Occluders& occluders) const;

  /// Whether it was out of sight at the last look before this one, so that someone was expected there.
  [[nodiscard]] bool was_hidden(const Eigen::Vector2d& point) const;

  /// The expected people on a small square.
  struct Patch {
    Eigen::Vector2d position;
    double count = 0;
  };
  /// Those who could reach the front of an ego within `spread` of `centre` before it has stopped from `speed`.
  [[nodiscard]] std::vector<Patch> patches_near(const Eigen::Vector2d& centre, double spread, double speed) const;

  /// How far back along its way the ego has its last chance to stop short of a place (m).
  [[nodiscard]] double stopping_distance(double speed) const;

  /// The ego's speed at a place, and where it was at that last chance.
  struct Approach {
    double speed = 0;
    Pose last_chance;
  };
  /// For each approach, the contacts for each metre that an ego at `pose` drives: with those who are still hidden at
  /// the last chance, and get in front of it in the time that stopping takes. The pose faces the way that it goes.
  [[nodiscard]] std::vector<double> contacts_per_metre(std::span<const Patch> patches, const Pose& pose,
                                                       std::span<const Approach> approaches) const;

  /// Their sum over the first `duration` seconds of a plan.
  [[nodiscard]] double contacts(const Plan& plan, double duration) const;
  /// The same for the stretch ahead whose last chance passes in those seconds, which must be few.
  [[nodiscard]] double inevitable_contacts(const Plan& plan, double duration) const;

 private:
  [[nodiscard]] double walk_at(double speed) const;
  [[nodiscard]] bool sees(const Pose& eye, const Eigen::Vector2d& point, Occluders& occluders) const;

  HiddenSettings settings_;
  Surroundings standing_;
  std::vector<Pose> eyes_;           // the present one first
  std::vector<double> intensities_;  // of ground that was last seen from each
};

}  // namespace riskway
