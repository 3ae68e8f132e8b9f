#include "sim/world/behaviours/world_state.hpp"

#include <algorithm>
#include <cmath>

namespace riskway {

WorldState::WorldState(std::vector<ObservedActor> actors, std::optional<ObservedActor> ego,
                       std::vector<SignalColour> signals, const Map* map, std::vector<const Intent*> intents,
                       std::vector<bool> reciprocates)
    : all_(std::move(actors)),
      actor_count_(all_.size()),
      signals_(std::move(signals)),
      map_(map),
      intents_(std::move(intents)),
      reciprocates_(std::move(reciprocates)) {
  if (ego) all_.push_back(std::move(*ego));
  reciprocates_.resize(all_.size());
  for (const Intent* intent : intents_) has_claim_.push_back(!intent->claims.empty());
  has_claim_.resize(all_.size());
  for (const ObservedActor& one : all_) {
    largest_reach_ = std::max(largest_reach_, one.footprint.shape.reach());
    top_speed_ = std::max(top_speed_, std::abs(one.speed));
  }
}

const LaneTraffic& WorldState::lanes() const {
  if (!lanes_) lanes_.emplace(*map_, signals_, all_, intents_);
  return *lanes_;
}

const ObservedActor* WorldState::find(std::string_view id) const {
  if (all_.size() > actor_count_ && id == ego().id) return &ego();
  const auto found = std::ranges::lower_bound(actors(), id, std::less(), &ObservedActor::id);
  return found != actors().end() && found->id == id ? &*found : nullptr;
}

std::vector<const ObservedActor*> WorldState::round(const ObservedActor& self, double radius) const {
  if (!index_) {
    std::vector<Eigen::AlignedBox2d> centres;
    centres.reserve(all_.size());
    for (const ObservedActor& one : all_) centres.emplace_back(one.footprint.pose.position);
    index_.emplace(centres);
    for (const ObservedActor& one : all_)
      level_lanes_.push_back(map_ != nullptr ? map_->lane_for_level(one.footprint.pose) : -1);
  }
  const ObservedActor* known = find(self.id);
  const bool is_known = known != nullptr && known->footprint.pose.position == self.footprint.pose.position;
  int own = is_known ? level_lanes_[known - all_.data()] : -1;
  if (!is_known && map_ != nullptr) own = map_->lane_for_level(self.footprint.pose);
  std::vector<const ObservedActor*> others;
  for (const int k : index_->near(self.footprint.pose.position, radius)) {
    if (all_[k].id != self.id && (own < 0 || !map_->are_on_different_levels(own, level_lanes_[k])))
      others.push_back(&all_[k]);
  }
  return others;
}

}  // namespace riskway
