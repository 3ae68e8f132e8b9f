#pragma once

#include "planner/model/settings.hpp"
#include "planner/objective/smooth.hpp"

namespace riskway {

/// The discomfort of being passed closely, however sure the ego is to miss. It counts the speed above a walk.
struct Courtesy {
  Courtesy(const Vehicle& vehicle, const PlannerSettings& settings)
      : room_at_rest(0.4 * vehicle.width + settings.avoidance.margin),
        room_time(settings.avoidance.margin_time),
        unprotected_room_time(settings.avoidance.courtesy_time),
        price(settings.weights.risk / 50) {}

  double room_at_rest;           ///< m
  double room_time;              ///< s; times the speed, added to the room
  double unprotected_room_time;  ///< s; the same on top, for pedestrians and bicycles
  double price;                  ///< s for a metre with the whole body in someone's place
  double unprotected_share = 2;  ///< of the room at rest, and of the price
  double walk = 1.5;             ///< m/s

  [[nodiscard]] static bool is_unprotected(ActorType type) {
    return type == ActorType::pedestrian || type == ActorType::bicycle;
  }
  [[nodiscard]] double share_for(ActorType type) const { return is_unprotected(type) ? unprotected_share : 1; }
  [[nodiscard]] double room_for(ActorType type, double speed) const {
    return share_for(type) * room_at_rest + (room_time + (is_unprotected(type) ? unprotected_room_time : 0)) * speed;
  }

  /// `intrusion` is that on the rooms of all, in seconds.
  template <class T>
  [[nodiscard]] T cost(const T& intrusion, const T& speed) const {
    return price * intrusion * ramp((value_of(speed) < 0 ? -speed : speed) - walk, walk / 3);
  }
};

}  // namespace riskway
