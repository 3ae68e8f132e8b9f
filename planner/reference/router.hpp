#pragma once

#include <optional>

#include "planner/reference/ego_rules.hpp"
#include "planner/reference/lane_reference.hpp"
#include "planner/reference/path_reference.hpp"

namespace riskway {

/// Gives each cycle its reference. That is the road's lane, or without a road the straight line to the goal, for as
/// long as it will do. Otherwise it searches for a path, and does so again when that is blocked or lost.
class Router {
 public:
  Router(Task task, const PlannerSettings& settings);

  /// Forgets its route, but not who stands where.
  void take_task(const Task& task, const PlannerSettings& settings);

  /// Call it once a cycle, in order of time.
  Reference update(const Observation& observation);

  /// The route whose lane is followed. The task must have a road.
  [[nodiscard]] const Route& lane_route() const;
  /// The ego stands for a good reason, and is not stuck.
  void excuse_standstill(double time) { last_moved_ = time; }

 private:
  [[nodiscard]] Reference as_it_faces(const Observation& observation);
  [[nodiscard]] Reference follow(const Observation& observation);
  [[nodiscard]] Reference on_road(LaneReference& lane, const Observation& observation);
  [[nodiscard]] Reference in_free_space(const Observation& observation);
  [[nodiscard]] Reference on_path(PathReference& path, const Observation& observation);
  [[nodiscard]] bool is_stuck(double time) const { return time - last_moved_ > style_.patience; }
  [[nodiscard]] bool is_search_due(const Observation& observation) const;

  /// Leaves those that the way keeps clear of in `surroundings`.
  FreeSpaceRoute cheapest_way(const Observation& observation, std::span<const Destination> destinations,
                              Surroundings& surroundings);
  /// Looks for the detour's path, which by default leads to the goal. One that is found replaces the present one.
  bool search(const Observation& observation, const Detour& detour);
  void search_detour(const Route& road, const Observation& observation, const Detour& detour);
  void schedule_next_search(const Observation& observation);
  void halt(const Observation& observation);

  Range goal_heading_;  // which the task that is routed may lack
  std::optional<double> first_heading_;
  Task task_;
  DrivingStyle style_;
  double horizon_;  // s
  StandingMemory standing_;
  std::optional<LaneReference> lane_;
  std::optional<EgoRules> rules_;
  std::optional<PathReference> path_;
  bool rejoins_lane_ = false;
  std::shared_ptr<const Outline> road_edges_;  // round the path

  double least_gap_ = 0;
  std::optional<double> blocked_since_;
  double detour_due_ = std::numeric_limits<double>::infinity();  // when a way round is worth more than waiting on
  RouteReport failure_;                                          // of the last search
  Pose resting_;                                                 // where the ego last began to stand
  double last_moved_ = 0;
  double last_walked_ = 0;
  // The last search.
  std::shared_ptr<const StandingActors> searched_among_;
  Pose searched_from_;
  double next_search_ = 0;
  double pause_ = 0;
};

}  // namespace riskway
