#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "planner/geometry/obstacles.hpp"
#include "planner/geometry/outline.hpp"
#include "planner/model/observation.hpp"

namespace riskway {

inline constexpr double standstill = 0.1;  // m/s

/// A pedestrian never is, being able to step off at once.
bool is_standing(const ObservedActor& actor);

struct StandingActors {
  explicit StandingActors(std::vector<ObservedActor> standing = {});

  /// Whether they are the same actors, of whose outlines no point is more than `tolerance` from where it is here.
  [[nodiscard]] bool matches(std::span<const ObservedActor> others, double tolerance) const;

  std::vector<ObservedActor> actors;  ///< in the order of their ids
  Outline outline;                    ///< its owners are indices of those
};

/// What the ego's footprint must keep clear of. Copies are cheap.
struct Surroundings {
  FixedObstacles fixed;
  std::shared_ptr<const StandingActors> standing = std::make_shared<const StandingActors>();
  /// Only for a manoeuvre. Along a lane, the corridor holds the road's edges.
  std::shared_ptr<const Outline> road_edges{};

  [[nodiscard]] bool empty() const { return fixed.empty() && standing->actors.empty() && !road_edges; }
  [[nodiscard]] Eigen::AlignedBox2d bounds() const;

  /// Replaces `found` by every edge within `radius` of `point`, and maybe others.
  void find_near(const Eigen::Vector2d& point, double radius, std::vector<Edge>& found) const;

  struct Nearest {
    double gap = 0;         ///< m; the limit if nothing is nearer
    std::string_view id{};  ///< empty then, and for the road's edge
  };
  [[nodiscard]] Nearest nearest(const Footprint& footprint, double limit) const;
};

/// Keeps track of the standing actors from cycle to cycle.
class StandingMemory {
 public:
  void update(const Observation& observation);

  /// Those in the last observation.
  [[nodiscard]] const std::shared_ptr<const StandingActors>& seen() const { return seen_; }
  /// Those, and the ones that went out of sight, without which a route would lead back into a dead end. It is the
  /// same object until one of them comes, goes or moves by more than a sensor's jitter.
  [[nodiscard]] const std::shared_ptr<const StandingActors>& known() const { return known_; }
  /// Takes one that is out of sight for gone, from the next update on.
  void forget(std::string_view id);

 private:
  std::shared_ptr<const StandingActors> seen_ = std::make_shared<const StandingActors>();
  std::shared_ptr<const StandingActors> known_ = seen_;
  std::vector<ObservedActor> hidden_;
};

}  // namespace riskway
