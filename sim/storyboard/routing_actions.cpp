#include <cmath>

#include "sim/storyboard/places.hpp"
#include "sim/storyboard/private_actions.hpp"

namespace riskway::storyboard {
namespace {

/// 1 if the entity faces the path's end, -1 if its start, and nothing if the path leaves that to it.
std::optional<int> given_sense(const Path& path, double station) {
  const std::optional<double> heading = path.given_heading_at(station);
  if (!heading) return std::nullopt;
  return std::cos(*heading - path.pose_at(station).heading) < -1e-3 ? -1 : 1;
}

}  // namespace

void start(const TeleportAction& action, int /*element*/, Entity& entity, const Scene& scene) {
  entity.teleport_to(place_of(action.position, scene), scene.roads);
}

void start(const RouteAction& action, int /*element*/, Entity& entity, const Scene& scene) {
  if (action.starts_at_entity && !entity.is_present)
    throw std::invalid_argument(quoted_input(entity.definition->name) + " has no position yet");
  entity.route = route_of(*action.waypoints, scene, action.starts_at_entity ? &entity : nullptr);
}

void start(const TrajectoryAction& action, int element, Entity& entity, const Scene& scene) {
  const Pose onward{entity.pose.position, entity.pose.heading + (entity.speed < 0 ? pi : 0)};
  const auto path = std::make_shared<Path>(path_of(*action.trajectory, scene, onward));
  if (action.timing && action.timing->is_smooth) path->smooth_speeds();
  take_lateral(entity, {});
  // Without times, it goes toward the path's end whatever the sign of its speed.
  const int sense = !action.timing && entity.speed < 0 ? -1 : 1;
  entity.following = {path, element, action.start, sense, action.trajectory->is_closed, action.timing.has_value()};
  if (!action.timing) {
    entity.put_on_path(scene.roads);
    return;
  }

  const double scale = action.timing->scale;
  const double offset = action.timing->offset;
  const double begin = action.timing->is_absolute
                           ? offset
                           : scene.time + offset - (action.start > 0 ? scale * path->time_at(action.start) : 0);
  const auto step = [path, begin, scale](const Entity& /*self*/, const Scene& now) {
    const double time = (now.time - begin) / scale;
    const double next = time + now.step / scale;
    const double last = std::min(next, path->end_time());
    const double station = path->station_at(last);
    const double way = station - path->station_at(last - now.step / scale);
    const double speed = given_sense(*path, station - way / 2).value_or(1) * way / now.step;
    return Progress{speed, next >= path->end_time() - 1e-9, station + way * (next - last) * scale / now.step};
  };
  entity.following->station = path->station_at((scene.time - begin) / scale);
  entity.longitudinal = {element, step};
  entity.speed = step(entity, scene).value;
  entity.put_on_path(scene.roads);
}

}  // namespace riskway::storyboard
