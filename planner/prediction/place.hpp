#pragma once

#include <optional>

#include "planner/prediction/expected_stop.hpp"

namespace riskway {

/// The nearest edge of the lanes, for someone who is in none.
struct Kerb {
  Eigen::Vector2d toward;  ///< the unit vector that points at it, in their own frame
  double distance = 0;     ///< m from their centre
  bool has_crosswalk = false;
  bool ego_comes = false;  ///< whether the ego is about to drive by
};

/// The ego's lane, for a vehicle in the next one that the ego is about to pass.
struct PassingLane {
  double offset = 0;   ///< m to the vehicle's left
  double closing = 0;  ///< m/s by which the ego is faster
};

/// What the map, the walls and the ego mean for the futures of one observation's actors.
class Place {
 public:
  /// The open plane.
  Place() = default;
  /// Without an ego or rules. Both must outlive this.
  Place(const Map& map, const FixedObstacles& fixed) : map_(&map), fixed_(&fixed) {}
  /// Both must outlive this.
  Place(const Task& task, const Observation& observation);

  [[nodiscard]] const Lanes& lanes() const { return map_->lanes; }
  [[nodiscard]] const StopForecast& stops() const { return stops_; }
  /// Null if there are none.
  [[nodiscard]] const Outline* walls() const;
  /// Whether a lane runs beside it, either way.
  [[nodiscard]] bool is_on_street(const ObservedActor& actor) const;
  [[nodiscard]] std::optional<Kerb> kerb_near(const ObservedActor& actor) const;
  [[nodiscard]] std::optional<PassingLane> passing_lane_of(const ObservedActor& actor) const;

 private:
  const Map* map_ = empty_map().get();
  const FixedObstacles* fixed_ = nullptr;
  std::optional<VehicleState> ego_;
  StopForecast stops_;
};

}  // namespace riskway
