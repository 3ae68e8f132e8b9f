#include "sim/sensing/sensor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "planner/base/random.hpp"

namespace riskway {

Sensor::Sensor(SensorSettings settings, std::uint64_t seed, FixedObstacles fixed)
    : settings_(std::move(settings)),
      seed_(seed),
      fixed_(std::move(fixed)),
      ghost_stream_(random_stream(seed, "false detections", "")),
      pose_stream_(random_stream(seed, "pose error", "")) {
  const std::vector<FixedObstacle>& obstacles = fixed_.obstacles();
  if (std::ranges::all_of(obstacles, &FixedObstacle::is_mapped)) return;
  std::ranges::copy_if(fixed_.outline().edges(), std::back_inserter(unseen_edges_), [&](const Edge& edge) {
    return edge.owner < std::ssize(obstacles) && !obstacles[edge.owner].is_mapped;
  });
}

// They come as a Poisson process, anywhere in the view, and each looks like someone who stands there for a moment.
void Sensor::add_ghosts(const Sight& sight, double elapsed, Observation& seen) {
  constexpr double mean_life = 0.1;  // s
  constexpr double farthest = 30;    // m
  std::erase_if(ghosts_, [&](const Ghost& ghost) { return ghost.until < seen.time; });
  const auto exponential_draw = [&] { return -std::log(draw_uniform(ghost_stream_)); };
  for (double due = settings_.false_rate * elapsed; (due -= exponential_draw()) > 0;) {
    const double distance = std::min(sight.view.range, farthest) * std::sqrt(draw_uniform(ghost_stream_));
    const double bearing = sight.eye.heading + sight.view.opening * (draw_uniform(ghost_stream_) - 0.5);
    const Footprint body{{sight.eye.position + distance * unit_vector(bearing), 0}, Shape::circle(0.25)};
    ghosts_.push_back({{"false " + std::to_string(++ghost_count_), ActorType::pedestrian, body},
                       seen.time + mean_life * exponential_draw()});
  }
  for (const Ghost& ghost : ghosts_) {
    if (sight.sees(ghost.actor)) seen.actors.push_back(ghost.actor);
  }
}

// Walls always hide what is fixed, or a new obstacle would be known from the far side of the building.
void Sensor::discover(const Sight& sight) {
  FieldOfView view = sight.view;
  view.has_occlusion = true;
  const Sight blocked{view, sight.eye, sight.view.has_occlusion ? sight.actors : sight.actors.first(0), sight.walls};
  std::vector<int> owners;
  for (const Edge& edge : unseen_edges_) {
    if (std::ranges::count(owners, edge.owner) == 0 && blocked.sees(edge)) owners.push_back(edge.owner);
  }
  for (const int owner : owners) discovered_.emplace_back(fixed_.id_of(owner));
  std::erase_if(unseen_edges_, [&](const Edge& edge) { return std::ranges::count(owners, edge.owner) > 0; });
}

// The error is an Ornstein-Uhlenbeck process, which starts in its steady state.
void Sensor::misplace(double elapsed, Observation& seen) {
  constexpr double drift_time = 10;  // s
  const double kept = std::exp(-elapsed / drift_time);
  for (double& error : pose_error_) error = kept * error + std::sqrt(1 - kept * kept) * draw_normal(pose_stream_);
  const Pose truth = seen.ego.pose;
  const Pose believed{truth.position + settings_.ego_position_noise * pose_error_.head<2>().matrix(),
                      truth.heading + settings_.ego_heading_noise * pose_error_[2]};
  seen.ego.pose = believed;
  for (ObservedActor& actor : seen.actors) {
    Pose& pose = actor.footprint.pose;
    pose = {believed.to_world(truth.to_local(pose.position)), pose.heading + believed.heading - truth.heading};
  }
}

Observation Sensor::detect(const Observation& truth) {
  const double elapsed =
      truth.time - std::exchange(time_, truth.time).value_or(-std::numeric_limits<double>::infinity());
  const FieldOfView view = settings_.view();
  const Sight sight{view, view.eye_on(truth.ego.pose), truth.actors, fixed_.outline()};
  const bool is_noisy =
      settings_.position_noise + settings_.speed_noise + settings_.heading_noise + settings_.dropout > 0;
  Observation seen{truth.time, truth.ego, {}, truth.via_passed, truth.signals};
  for (const ObservedActor& actor : truth.actors) {
    ObservedActor detection = actor;
    if (is_noisy) {
      auto found = streams_.find(actor.id);
      if (found == streams_.end()) found = streams_.emplace(actor.id, random_stream(seed_, "sensor", actor.id)).first;
      std::mt19937_64& stream = found->second;
      Pose& pose = detection.footprint.pose;
      for (double& coordinate : pose.position) coordinate += settings_.position_noise * draw_normal(stream);
      pose.heading += settings_.heading_noise * draw_normal(stream);
      detection.speed += settings_.speed_noise * draw_normal(stream);
      if (draw_uniform(stream) < settings_.dropout) continue;
    }
    if ((settings_.range == 0 && !settings_.has_blind_spots()) || sight.sees(actor))
      seen.actors.push_back(std::move(detection));
  }
  if (settings_.false_rate > 0 && std::isfinite(elapsed)) add_ghosts(sight, elapsed, seen);
  discover(sight);
  if (settings_.lidar_beams > 0) seen.scan = sight.scan(settings_.lidar_beams, settings_.lidar_range);
  for (double& range : seen.scan) range = std::round(range * 1000) / 1000;
  if (settings_.ego_position_noise + settings_.ego_heading_noise > 0) misplace(elapsed, seen);
  return seen;
}

}  // namespace riskway
