#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "planner/reference/reference.hpp"
#include "planner/route/free_space.hpp"

namespace riskway {

/// Follows a searched path leg by leg. A leg ends in a stop, where the path changes direction or turns on the spot.
class PathReference {
 public:
  /// `destinations` are those that the route passes. The last is passed below `last_speed`. `via_passed` is the
  /// observation's, when the route was searched for.
  PathReference(const Task& task, const DrivingStyle& style, FreeSpaceRoute route,
                std::span<const Destination> destinations, double last_speed, const Surroundings& surroundings,
                int via_passed);

  /// Call it once a cycle. It stops short of the first of `standing` that is on the path.
  Reference update(const Observation& observation, const std::shared_ptr<const StandingActors>& standing);

  /// Whether the ego has strayed from the path, or has missed a destination.
  [[nodiscard]] bool is_lost() const { return is_lost_; }
  [[nodiscard]] bool is_blocked() const { return block_.has_value(); }
  [[nodiscard]] bool is_past_last_destination() const;

 private:
  struct Leg {
    std::shared_ptr<const Corridor> corridor;
    int direction = 1;
    std::size_t first = 0;  // steps of the path
    std::size_t last = 0;
  };
  struct Block {
    std::size_t step = 0;
    std::string id;
  };

  void split_into_legs();
  void advance(const VehicleState& ego);
  void find_block(const StandingActors& standing);
  /// In the corridor of the leg in hand; infinite for a later leg's step.
  [[nodiscard]] double station_of(std::size_t step) const;

  Vehicle vehicle_;
  DrivingStyle style_;
  FreeSpaceRoute route_;
  std::vector<double> ways_;  // m from the start to each step
  std::vector<Leg> legs_;
  std::shared_ptr<const std::vector<RouteLeg>> report_;
  double radius_;
  double last_speed_;
  int via_passed_;
  std::size_t leg_ = 0;
  double station_;
  bool is_lost_ = false;
  std::shared_ptr<const StandingActors> checked_;
  std::optional<Block> block_;
};

}  // namespace riskway
