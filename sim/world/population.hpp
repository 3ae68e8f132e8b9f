#pragma once

#include <optional>
#include <random>
#include <vector>

#include "sim/world/behaviours/behaviours.hpp"

namespace riskway {

/// Spreads `traffic.vehicles` drivers over the map's lanes, and replaces those who leave at a dead end.
class Population {
 public:
  /// The environment must outlive this.
  explicit Population(const Environment& environment);

  /// Adds those that are under way at the start, as far as there is room.
  void fill(std::vector<Actor>& actors, const ObservedActor& ego);

  /// Call it with each actor that leaves the run.
  void note_left(std::string_view id);
  /// One that is missing, if it has room: where a lane begins, or else far from the ego.
  std::optional<Actor> enter(const WorldState& present);

  /// Says so if the lanes had no room for all at the start.
  [[nodiscard]] std::optional<std::string> shortfall() const;

 private:
  std::optional<Actor> anywhere(const WorldState& present, double least_ego_distance);
  std::optional<Actor> at(int lane, double station, const WorldState& present);

  const Environment* environment_;
  std::mt19937_64 stream_;
  std::vector<double> summed_lengths_;  // of the lanes
  std::vector<int> entrances_;          // the lanes that none leads into
  double top_speed_ = town_speed;
  int missing_;
  int made_ = 0;
  int placed_at_start_ = 0;
};

}  // namespace riskway
