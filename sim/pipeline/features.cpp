#include "sim/pipeline/features.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "planner/geometry/outline.hpp"
#include "planner/geometry/ray.hpp"
#include "planner/reference/router.hpp"

namespace riskway {
namespace {

std::array<double, FeatureSource::wall_rays> wall_distances(const FixedObstacles& fixed, const Pose& pose,
                                                            double sight) {
  std::array<double, FeatureSource::wall_rays> distances{};
  distances.fill(sight);
  std::vector<Edge> edges;
  fixed.outline().append_near(pose.position, sight, edges);
  for (std::size_t k = 0; k < distances.size() && !edges.empty(); ++k) {
    const Ray ray{pose.position, unit_vector(pose.heading + 2 * pi * static_cast<double>(k) / distances.size())};
    distances.at(k) = std::min(sight, ray.first_hit(edges));
  }
  return distances;
}

}  // namespace

void FeatureSource::find_route(const Task& task, const PlannerSettings& settings, Observation alone) {
  alone.actors.clear();
  alone.ego = alone.ego_when_seen.value_or(alone.ego);
  std::vector<Eigen::Vector2d> points;
  const bool has_choice = !task.route || task.route->map;
  if (const auto legs = has_choice ? Router(task, settings).update(alone).route.legs : nullptr) {
    for (const RouteLeg& leg : *legs) points.insert(points.end(), leg.points.begin(), leg.points.end());
  }
  const Pose& ego = alone.ego.pose;
  if (points.empty()) points = task.route ? task.route->centerline : std::vector{ego.position, task.goal.position};
  if (std::ranges::all_of(points, [&](const Eigen::Vector2d& point) { return (point - points.front()).norm() < 1e-3; }))
    points = {ego.position, ego.to_world({1, 0})};
  const Polyline& route = route_.emplace(points);
  goal_ = task.goal;
  via_passed_ = alone.via_passed;
  station_ = route.locate(ego.position).station;
  goal_station_ = route.locate(goal_.position, station_).station;
  stop_lines_.clear();
  for (int k = 0; k < std::ssize(task.map->stop_lines); ++k) {
    const StopLine& line = task.map->stop_lines[k];
    const Lane& lane = task.map->lanes[line.lane];
    const Pose pose = lane.centerline.pose_at(line.station);
    const auto [station, offset] = route.locate(pose.position);
    if (std::abs(offset) < lane.width / 2 && std::cos(pose.heading - route.pose_at(station).heading) > 0.7)
      stop_lines_.emplace_back(station, k);
  }
}

double FeatureSource::to_stop_light(const Observation& observation) const {
  double distance = std::numeric_limits<double>::infinity();
  for (const auto& [station, line] : stop_lines_) {
    const SignalColour colour = observation.signals.at(line);
    if (station > station_ && (colour == SignalColour::red || colour == SignalColour::yellow))
      distance = std::min(distance, station - station_);
  }
  return distance;
}

double FeatureSource::fill(const Task& task, const PlannerSettings& settings, double duration, const Observation& seen,
                           std::span<float> values) {
  const VehicleState& ego = seen.ego_when_seen ? *seen.ego_when_seen : seen.ego;
  const Pose& pose = ego.pose;
  const double sight = std::max(task.cruise_speed * settings.horizon.duration, 2 * task.vehicle.length);
  const auto follow = [&](const Polyline& line) {
    const double reach = task.vehicle.length + 2 * ego.ground_speed() * settings.period;
    return line.locate(pose.position, station_ - reach, station_ + reach);
  };
  const double before = station_;
  if (route_) station_ = follow(*route_).station;
  const double gain = std::min(station_, goal_station_) - std::min(before, goal_station_);
  if (!route_ || seen.via_passed != via_passed_ || task.goal.position != goal_.position)
    find_route(task, settings, seen);
  const Polyline& route = route_.value();  // NOLINT(bugprone-unchecked-optional-access): it has just been found

  auto place = values.begin();
  const auto add = [&](std::initializer_list<double> some) {
    for (const double value : some) *place++ = static_cast<float>(std::clamp<double>(value, -largest, largest));
  };
  add({ego.speed, ego.steering, task.vehicle.moves_sideways() ? ego.side_speed : ego.acceleration, task.cruise_speed,
       duration - seen.time});
  const double offset = follow(route).offset;
  const Eigen::Vector2d direction = unit_vector(route.pose_at(station_).heading - pose.heading);
  const Eigen::Vector2d goal = pose.to_local(task.goal.position);
  add({offset, direction.x(), direction.y(), goal_station_ - station_, task.route ? task.route->left - offset : largest,
       task.route ? task.route->right + offset : largest, to_stop_light(seen) - task.vehicle.length / 2, goal.x(),
       goal.y()});
  for (int k = 1; k <= route_points; ++k) {
    const Eigen::Vector2d point = pose.to_local(route.point_at(station_ + sight * k / route_points));
    add({point.x(), point.y()});
  }
  for (const double distance : wall_distances(task.fixed, pose, sight)) add({distance});

  std::vector<std::pair<double, const ObservedActor*>> nearest;
  nearest.reserve(seen.actors.size());
  for (const ObservedActor& actor : seen.actors)
    nearest.emplace_back((actor.footprint.pose.position - pose.position).squaredNorm(), &actor);
  const auto shown = std::min((values.end() - place) / actor_size, std::ssize(nearest));
  std::ranges::partial_sort(nearest, nearest.begin() + shown);
  for (const auto& [squared, actor] : std::span(nearest).first(shown)) {
    const auto& [own, shape] = actor->footprint;
    const Eigen::Vector2d position = pose.to_local(own.position);
    const Eigen::Vector2d axis = unit_vector(own.heading - pose.heading);
    add({1, position.x(), position.y(), actor->speed * axis.x(), actor->speed * axis.y(), axis.x(), axis.y(),
         shape.length(), shape.width()});
  }
  std::fill(place, values.end(), 0.0F);
  return gain;
}

}  // namespace riskway
