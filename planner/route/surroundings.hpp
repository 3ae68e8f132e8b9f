#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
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
  /// It knows no people.
  StandingMemory() = default;
  /// It also knows those who have stayed in one place for a while, unless a manoeuvre gets round them on either side.
  /// That is so while they, and all who are less than `passage` apart from them, touch no wall and span under `span`,
  /// and none is that near to a place where the ego has to `stop`.
  StandingMemory(FixedObstacles walls, double passage, double span, std::optional<Eigen::Vector2d> stop = {})
      : walls_(std::move(walls)), passage_(passage), span_(span), stop_(std::move(stop)) {}

  void update(const Observation& observation);
  /// Goes on from where `other` is, with its own walls and sizes.
  void take_memories(StandingMemory other) {
    in_view_ = std::move(other.in_view_);
    hidden_ = std::move(other.hidden_);
    pauses_ = std::move(other.pauses_);
  }

  /// Those in the last observation, without people.
  [[nodiscard]] const std::shared_ptr<const StandingActors>& seen() const { return seen_; }
  /// Those, and the ones that went out of sight, without which a route would lead back into a dead end. It is the
  /// same object until one of them comes, goes or moves by more than a sensor's jitter.
  [[nodiscard]] const std::shared_ptr<const StandingActors>& known() const { return known_; }
  /// Takes one that is out of sight for gone, from the next update on.
  void forget(std::string_view id);
  /// Takes the people who stand near the ego for so much wider, for as long as they stay.
  void make_room_round(const Footprint& ego, double room);

 private:
  /// Where someone has been since when.
  struct Pause {
    Eigen::Vector2d position;
    double since = 0;
    double room = 0;  ///< m
  };
  [[nodiscard]] std::vector<ObservedActor> pausing_people(const Observation& observation);
  void add_those_in_the_way(std::vector<ObservedActor> people);

  std::shared_ptr<const StandingActors> seen_ = std::make_shared<const StandingActors>();
  std::shared_ptr<const StandingActors> known_ = seen_;
  std::vector<ObservedActor> in_view_;  // with people
  std::vector<ObservedActor> hidden_;
  FixedObstacles walls_;
  double passage_ = 0;
  double span_ = 0;
  std::optional<Eigen::Vector2d> stop_;
  std::map<std::string, Pause> pauses_;
};

}  // namespace riskway
