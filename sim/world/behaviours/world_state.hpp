#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "planner/geometry/box_index.hpp"
#include "planner/model/observation.hpp"
#include "planner/rules/lane_traffic.hpp"

namespace riskway {

/// All who are present at one moment, as they truly are. Use it from one thread.
class WorldState {
 public:
  /// The actors come in the order of their ids, each with its intent if there are rules. Those must outlive this.
  /// Without the ego, it is the world of those who do not see that.
  WorldState(std::vector<ObservedActor> actors, std::optional<ObservedActor> ego,
             std::vector<SignalColour> signals = {}, const Map* map = nullptr, std::vector<const Intent*> intents = {},
             std::vector<bool> reciprocates = {});

  [[nodiscard]] std::span<const ObservedActor> actors() const { return std::span(all_).first(actor_count_); }
  /// Needs the ego.
  [[nodiscard]] const ObservedActor& ego() const { return all_.at(actor_count_); }
  [[nodiscard]] std::span<const ObservedActor> all() const { return all_; }

  /// Null for one who is absent.
  [[nodiscard]] const ObservedActor* find(std::string_view id) const;

  /// The others whose centres are within `radius` of this one's, in the order of `all`.
  [[nodiscard]] std::vector<const ObservedActor*> round(const ObservedActor& self, double radius) const;

  [[nodiscard]] const std::vector<SignalColour>& signals() const { return signals_; }
  /// Whether one of `all` has claimed its turn at a junction.
  [[nodiscard]] bool has_claim(const ObservedActor& one) const { return has_claim_[&one - all_.data()]; }
  /// Whether one of `all` takes on half of avoiding another who does so.
  [[nodiscard]] bool reciprocates(const ObservedActor& one) const { return reciprocates_[&one - all_.data()]; }
  /// Needs the rules. The first call must come before any actor's intent changes.
  [[nodiscard]] const LaneTraffic& lanes() const;

  [[nodiscard]] double largest_reach() const { return largest_reach_; }
  [[nodiscard]] double top_speed() const { return top_speed_; }

 private:
  std::vector<ObservedActor> all_;
  std::size_t actor_count_;
  std::vector<SignalColour> signals_;
  const Map* map_;
  std::vector<const Intent*> intents_;
  std::vector<bool> reciprocates_;
  std::vector<bool> has_claim_;
  double largest_reach_ = 0;
  double top_speed_ = 0;
  mutable std::optional<BoxIndex> index_;  // most behaviours never ask
  mutable std::vector<int> level_lanes_;   // found with the index
  mutable std::optional<LaneTraffic> lanes_;
};

}  // namespace riskway
