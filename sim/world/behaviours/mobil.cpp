#include "sim/world/behaviours/mobil.hpp"

#include <set>

#include "sim/world/behaviours/idm.hpp"

namespace riskway {
namespace {

constexpr double mirror_sight = 250;  // m; a slow driver has to see a fast one coming

}  // namespace

Neighbours neighbours_on(const LanePath& path, double station, const ObservedActor& self, const LaneTraffic& traffic) {
  Neighbours neighbours{{&self, station}, {}, {}};
  for (const Occupant& other : traffic.on(path, {station - mirror_sight, station + mirror_sight}, self.id)) {
    if (other.station <= station) neighbours.follower = other;
    if (other.station > station && !neighbours.leader) neighbours.leader = other;
  }
  return neighbours;
}

std::optional<Occupant> follower_before(const LaneStretch& first, const Occupant& self, const LaneTraffic& traffic) {
  const Lanes& lanes = traffic.map().lanes;
  std::optional<Occupant> nearest;
  std::set<int> seen{first.lane};
  for (LanePath open{first}; !open.empty();) {
    const LaneStretch next = open.back();
    open.pop_back();
    for (int lane = 0; lane < std::ssize(lanes) && next.start > self.station - mirror_sight; ++lane) {
      for (const LaneLink& link : lanes[lane].links) {
        if (link.lane != next.lane || next.on_path(link.entry) > self.station || !seen.insert(lane).second) continue;
        open.push_back({lane, 0, link.station, next.on_path(link.entry) - link.station});
        for (const Occupant& one :
             traffic.on({open.back()}, {self.station - mirror_sight, self.station}, self.actor->id)) {
          if (!nearest || one.station > nearest->station) nearest = one;
        }
      }
    }
  }
  return nearest;
}

double crowding_between(const Behaviour& behaviour, const std::optional<Occupant>& follower,
                        const std::optional<Occupant>& leader) {
  if (!follower || !leader) return 0;
  const double speed = follower->actor->speed;
  const double crowding =
      idm_crowding(behaviour, speed, leader->rear() - follower->front(), speed - leader->actor->speed);
  // There is time to make room for one who is not in the lane yet.
  return leader->is_merging ? std::min(crowding, 1.2 * behaviour.idm.braking / behaviour.acceleration) : crowding;
}

// The free road's acceleration is the same in both lanes, so only the crowding differs.
bool is_worth_changing(const Behaviour& behaviour, const LaneOption& from, const LaneOption& to, int side) {
  const MobilSettings& mobil = behaviour.mobil;
  const auto imposed = [&](const Neighbours& lane) { return crowding_between(behaviour, lane.follower, lane.self); };
  const auto burden = [&](const Neighbours& lane) {
    return imposed(lane) - crowding_between(behaviour, lane.follower, lane.leader);
  };
  if (behaviour.acceleration * std::max(imposed(to.neighbours), to.crowding) > mobil.safe_braking) return false;
  if (from.is_ending) return true;
  const double gain =
      from.crowding - to.crowding + mobil.politeness * (burden(from.neighbours) - burden(to.neighbours));
  return behaviour.acceleration * gain > mobil.threshold + side * mobil.right_bias;
}

}  // namespace riskway
