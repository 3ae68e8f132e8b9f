#pragma once

#include <optional>
#include <random>
#include <span>
#include <vector>

#include "sim/scenario/flow.hpp"
#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {

/// Makes one flow's vehicles. They come as a Poisson process, and one that finds no room waits outside the lane. What
/// each is like depends only on the seed and its number.
class FlowSource {
 public:
  /// Both must outlive this. Throws std::invalid_argument if the flow's lane is unknown.
  FlowSource(const Flow& flow, const Environment& environment);

  /// Adds those that are under way at the start, where the lane is free and no rule would make them stop at once.
  void fill(std::vector<Actor>& actors, const ObservedActor& ego);

  /// The vehicle that enters now, if one is due and has room among `present`.
  std::optional<Actor> enter(double time, const WorldState& present);

  /// Says so if several of its vehicles are still waiting for room at `time`.
  [[nodiscard]] std::optional<std::string> shortfall(double time) const;

  [[nodiscard]] Eigen::Vector2d entrance() const { return pose_on(environment_->map->lanes, way_.path, 0).position; }

 private:
  [[nodiscard]] double draw_headway();
  /// The next vehicle, at a station of the way.
  [[nodiscard]] Actor vehicle_at(double station) const;

  const Flow* flow_;
  const Environment* environment_;
  PathRules way_;  // of one that takes no branch; its station 0 is where they enter
  std::mt19937_64 arrivals_;
  double due_ = 0;  // s
  int made_ = 0;
};

}  // namespace riskway
