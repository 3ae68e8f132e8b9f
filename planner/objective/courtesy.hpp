#pragma once

#include "planner/model/settings.hpp"
#include "planner/objective/smooth.hpp"

namespace riskway {

/// The discomfort of being passed closely, however sure the ego is to miss. It counts the speed above a walk.
struct Courtesy {
  Courtesy(const Vehicle& vehicle, const AvoidanceSettings& settings)
      : room_at_rest(0.4 * vehicle.width + settings.margin),
        room_time(settings.margin_time),
        unprotected_room_time(settings.courtesy_time) {}

  double room_at_rest;           ///< m
  double room_time;              ///< s; times the speed, added to the room
  double unprotected_room_time;  ///< s; the same on top, for pedestrians and bicycles
  double walk = 1.5;             ///< m/s
  double price = 3;              ///< s for a metre with the whole body in someone's place

  [[nodiscard]] double room_for(ActorType type, double speed) const {
    const bool is_unprotected = type == ActorType::pedestrian || type == ActorType::bicycle;
    return room_at_rest + (room_time + (is_unprotected ? unprotected_room_time : 0)) * speed;
  }

  /// `intrusion` is that on the rooms of all, in seconds.
  template <class T>
  [[nodiscard]] T cost(const T& intrusion, const T& speed) const {
    return price * intrusion * ramp((value_of(speed) < 0 ? -speed : speed) - walk, walk / 3);
  }
};

}  // namespace riskway
