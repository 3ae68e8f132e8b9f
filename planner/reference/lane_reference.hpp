#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "planner/reference/lane_scan.hpp"
#include "planner/route/path.hpp"

namespace riskway {

/// A stretch on which following the lane does not lead to the goal, so that a path has to be searched for.
struct Detour {
  enum class Cause : std::uint8_t { wrong_way, tight_bend, goal_pose, via_point, obstacle };
  Cause cause = Cause::goal_pose;
  /// The lane from where the path may join it again; empty if the path has to go all the way to the goal.
  Path rejoin{};
  /// For each of the next via points that the path has to pass before that, the lane's heading there.
  std::vector<double> via_headings{};
};

/// Follows a road's centreline toward the next via point or the goal. On a map of lanes it takes another way when
/// something stands across this one.
class LaneReference {
 public:
  /// The task needs a road.
  LaneReference(Task task, const DrivingStyle& style, const PlannerSettings& settings);

  /// Call it once a cycle. An ego that `has_to_wait` anyway looks for no other lanes.
  Reference update(const Observation& observation, const Surroundings& surroundings, bool has_to_wait = false);

  /// The one that is due, after the last update.
  [[nodiscard]] std::optional<Detour> detour(const Observation& observation, const Reference& reference,
                                             bool is_stuck) const;

  [[nodiscard]] const Route& route() const { return route_; }

 private:
  void follow(Route route, const VehicleState& ego);
  void find_tight_bends();
  void aim(const Observation& observation);
  /// Whether there is one.
  bool take_other_lanes(const VehicleState& ego, const Surroundings& surroundings);
  void add_stop(const VehicleState& ego, const LaneScan& scan, Reference& reference) const;
  [[nodiscard]] bool is_goal_off_lane() const;
  [[nodiscard]] Detour detour_to(Detour::Cause cause, double station) const;
  [[nodiscard]] Path lane_from(double station) const;
  [[nodiscard]] Detour detour_through_via(double run_out) const;
  [[nodiscard]] Target target_at(int via_passed) const;

  Task task_;
  DrivingStyle style_;
  Horizon horizon_;
  bool keeps_limits_;
  Route route_;  // in the direction of travel
  std::shared_ptr<const Corridor> corridor_;
  std::shared_ptr<const std::vector<RouteLeg>> legs_;
  std::vector<Range> tight_bends_;  // the stations at which the body does not fit along the corridor
  GoalPlace window_place_;
  CorridorPlace<double> centre_{};  // of the ego
  std::optional<Target> target_;
  int via_passed_ = -1;
  double next_lane_search_ = 0;  // s
};

}  // namespace riskway
