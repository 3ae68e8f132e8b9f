#include <cmath>

#include "riskmap/math/jet.hpp"
#include "sim/storyboard/distance.hpp"
#include "sim/storyboard/places.hpp"
#include "sim/storyboard/private_actions.hpp"

namespace riskway::storyboard {
namespace {

/// The speed after `step` on the way from `speed` to `last`, which covers `way` in `time` with the least peak
/// acceleration. That is one phase up and one down, in either order, with a wait between them if time is left over.
double speed_for_arrival(double speed, double last, double way, double time, double step) {
  if (const double rate = (square(speed) + square(last)) / (2 * way); speed + last <= rate * time)
    return std::max({0.0, speed - rate * step, last - rate * (time - step)});
  const double change = last - speed;
  const double excess = way - (speed + last) / 2 * time;
  const double rate = (2 * std::abs(excess) + std::hypot(2 * excess, change * time)) / square(time);
  return excess > 0 ? std::min(speed + rate * step, last + rate * (time - step))
                    : std::max(speed - rate * step, last - rate * (time - step));
}

/// How long the entity needs at its present speed; 0 once it is there.
double time_to(const Entity& entity, const Place& place, double tolerance, const opendrive::RoadGraph& roads) {
  constexpr double never = 1e6;  // s
  const double way = way_to(entity, place, roads);
  const double speed = entity.speed * (entity.following ? entity.following->sense : 1);
  if (std::abs(way) <= tolerance || way * speed < 0) return 0;
  return speed == 0 ? never : std::min(never, (std::abs(way) - tolerance) / std::abs(speed));
}

}  // namespace

void start(const SynchronizeAction& action, int element, Entity& entity, const Scene& scene) {
  const Place target = place_of(action.target, scene);
  const Place master_target = place_of(action.master_target, scene);
  const auto step = [=, is_steady = false](const Entity& self, const Scene& now) mutable {
    const double way = way_to(self, target, now.roads) - action.tolerance;
    const double time = time_to(now.entities[action.master], master_target, action.master_tolerance, now.roads);
    const double speed = std::abs(self.speed);
    // Without a final speed, it keeps one acceleration.
    double last = time > 0 ? std::max(0.0, 2 * way / time - speed) : speed;
    if (action.final_speed) last = std::abs(speed_of(*action.final_speed, now));
    const double steady_way = action.steady_distance + action.steady_time * last;
    const double time_left = time - (steady_way > 0 ? steady_way / last : 0);
    is_steady = is_steady || way - steady_way <= speed * now.step || time_left <= now.step;
    const double next = is_steady ? last : speed_for_arrival(speed, last, way - steady_way, time_left, now.step);
    const bool is_done = way <= speed * now.step || (is_steady && last == 0);
    const int sense = self.following ? self.following->sense : 1;
    return Progress{sense * std::min(is_done ? last : next, self.definition->limits.speed), is_done};
  };
  take_longitudinal(entity, {element, step});
}

}  // namespace riskway::storyboard
