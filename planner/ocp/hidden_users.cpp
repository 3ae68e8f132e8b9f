#include "planner/ocp/hidden_users.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "planner/geometry/ray.hpp"
#include "planner/model/arrival.hpp"

namespace riskway {
namespace {

constexpr double person_radius = 0.2;  // m

}  // namespace

void add_viewpoint(const Observation& observation, std::vector<Viewpoint>& viewpoints) {
  constexpr double spacing = 0.5;  // s
  if (viewpoints.empty() || observation.time > viewpoints.back().time + spacing - 1e-6)
    viewpoints.push_back({observation.time, observation.ego.pose});
  std::erase_if(viewpoints,
                [&](const Viewpoint& one) { return one.time < observation.time - 3 * HiddenUsers::return_time; });
}

bool Occluders::block(const Eigen::Vector2d& from, const Eigen::Vector2d& to) {
  const auto found = std::ranges::find_if(edges_, [&](const Edge& edge) { return Ray{from, to - from}.hit(edge) < 1; });
  if (found == edges_.end()) return false;
  std::rotate(edges_.begin(), found, found + 1);
  return true;
}

HiddenUsers::HiddenUsers(const HiddenSettings& settings, const Observation& observation, const FixedObstacles& fixed,
                         std::span<const Viewpoint> earlier)
    : settings_(settings), eyes_{settings.view.eye_on(observation.ego.pose)}, intensities_{0} {
  std::vector<ObservedActor> standing;
  std::ranges::copy_if(observation.actors, std::back_inserter(standing), is_standing);
  standing_ = {fixed, std::make_shared<const StandingActors>(std::move(standing))};
  for (const Viewpoint& viewpoint : std::views::reverse(earlier)) {
    eyes_.push_back(settings.view.eye_on(viewpoint.body));
    intensities_.push_back(-settings_.rate * std::expm1((viewpoint.time - observation.time) / return_time));
  }
}

Occluders HiddenUsers::occluders_for(const Eigen::Vector2d& centre, double radius) const {
  Eigen::AlignedBox2d box(centre.array() - radius, centre.array() + radius);
  for (const Pose& eye : eyes_) box.extend(eye.position);
  std::vector<Edge> edges;
  standing_.find_near(box.center(), box.diagonal().norm() / 2, edges);
  std::erase_if(edges, [&](const Edge& edge) {
    return box.exteriorDistance(Eigen::AlignedBox2d(edge.from).extend(edge.to)) > edge.radius;
  });
  return Occluders(std::move(edges));
}

bool HiddenUsers::sees(const Pose& eye, const Eigen::Vector2d& point, Occluders& occluders) const {
  return settings_.view.covers(eye, point) && !(settings_.view.has_occlusion && occluders.block(eye.position, point));
}

double HiddenUsers::intensity(const Eigen::Vector2d& point, Occluders& occluders) const {
  for (std::size_t k = 0; k < eyes_.size(); ++k) {
    if (sees(eyes_[k], point, occluders)) return intensities_[k];
  }
  return settings_.rate;
}

bool HiddenUsers::was_hidden(const Eigen::Vector2d& point) const {
  const auto earlier = std::ranges::find_if(intensities_, [](double intensity) { return intensity > 0; });
  Occluders occluders = occluders_for(point, 0);
  return earlier != intensities_.end() && !sees(eyes_[earlier - intensities_.begin()], point, occluders);
}

double HiddenUsers::stopping_distance(double speed) const {
  return speed * (settings_.reaction + speed / (2 * settings_.vehicle.max_braking));
}

double HiddenUsers::walk_at(double speed) const {
  return top_speed * (settings_.reaction + speed / settings_.vehicle.max_braking);
}

// The squares are fixed in the world, so that the sum does not flicker from cycle to cycle.
[[gnu::flatten]] std::vector<HiddenUsers::Patch> HiddenUsers::patches_near(const Eigen::Vector2d& centre, double spread,
                                                                           double speed) const {
  const Vehicle& vehicle = settings_.vehicle;
  const double radius = spread + walk_at(speed) + vehicle.width / 2 + person_radius;
  const double side = std::max(0.2, walk_at(speed) / 25);
  Occluders occluders = occluders_for(centre, radius);
  std::vector<Patch> patches;
  // Only someone who is still hidden at the ego's last chance to stop counts.
  const double farthest =
      walk_at(speed) + vehicle.width / 2 + person_radius + vehicle.length / 2 + stopping_distance(speed);
  if (occluders.empty() && settings_.view.is_all_round() && settings_.view.range > farthest) return patches;
  const Eigen::Array2d first = ((centre.array() - radius) / side).floor() + 0.5;
  const int count = static_cast<int>(2 * radius / side) + 2;
  for (int row = 0; row < count; ++row) {
    for (int column = 0; column < count; ++column) {
      const Eigen::Vector2d point = side * (first + Eigen::Array2d(column, row));
      if ((point - centre).squaredNorm() > square(radius)) continue;
      if (const double density = intensity(point, occluders); density > 0)
        patches.push_back({point, density * square(side)});
    }
  }
  return patches;
}

// One who was at c is uniform in a disk round c, so the chance for each metre is the front's chord of that, over its
// area.
[[gnu::flatten]] std::vector<double> HiddenUsers::contacts_per_metre(std::span<const Patch> patches, const Pose& pose,
                                                                     std::span<const Approach> approaches) const {
  const Vehicle& vehicle = settings_.vehicle;
  const Eigen::Vector2d along = unit_vector(pose.heading);
  const Eigen::Vector2d front = pose.position + vehicle.length / 2 * along;
  const double half_width = vehicle.width / 2 + person_radius;
  std::vector<double> contacts(approaches.size());
  if (patches.empty()) return contacts;
  const double fastest = std::ranges::max(approaches, {}, &Approach::speed).speed;
  const double reach = walk_at(fastest) + half_width;
  std::vector<Edge> edges;
  standing_.find_near(front, std::max(reach, vehicle.length / 2 + stopping_distance(fastest)), edges);
  Occluders occluders(std::move(edges));
  std::vector<double> squared_walks;
  std::vector<Pose> eyes;
  for (const Approach& approach : approaches) {
    squared_walks.push_back(square(walk_at(approach.speed)));
    eyes.push_back(settings_.view.eye_on(approach.last_chance));
  }
  const double longest = std::ranges::max(squared_walks);
  for (const auto& [position, count] : patches) {
    const double ahead = along.dot(position - front);
    const double aside = cross(along, position - front);
    const double squared_gap = square(ahead) + square(std::max(0.0, std::abs(aside) - half_width));
    if (squared_gap >= longest || occluders.block(front, position)) continue;
    for (std::size_t k = 0; k < approaches.size(); ++k) {
      if (squared_gap >= squared_walks[k] || sees(eyes[k], position, occluders)) continue;
      const double half_chord = std::sqrt(squared_walks[k] - square(ahead));
      contacts[k] += count * (std::min(half_width, aside + half_chord) - std::max(-half_width, aside - half_chord));
    }
  }
  for (std::size_t k = 0; k < approaches.size(); ++k) contacts[k] /= pi * squared_walks[k];
  return contacts;
}

double HiddenUsers::contacts(const Plan& plan, double duration) const {
  const Vehicle& vehicle = settings_.vehicle;
  const double end = std::min(duration, plan.step * static_cast<double>(plan.controls.size()));
  double fastest = 0;
  for (const VehicleState& state : plan.states) fastest = std::max(fastest, state.ground_speed());
  const int steps = static_cast<int>(std::min(200.0, std::ceil(fastest * end / (vehicle.length / 4))));
  std::vector<Pose> poses;  // facing the way that it goes
  std::vector<double> ways;
  double total = 0;
  for (int k = 0; k < steps; ++k) {
    const VehicleState state = planned_state(plan, vehicle, (k + 0.5) * end / steps);
    const double speed = state.ground_speed();
    const Pose& pose = poses.emplace_back(Pose{state.pose.position, state.pose.heading + (state.speed < 0 ? pi : 0)});
    ways.push_back((ways.empty() ? 0 : ways.back()) + speed * end / steps);
    const double back = ways.back() - stopping_distance(speed);
    const auto before = std::ranges::lower_bound(ways, back) - ways.begin();
    const Approach approach{speed, {poses[before].to_world({back - ways[before], 0}), state.pose.heading}};
    const std::vector<Patch> patches = patches_near(pose.to_world({vehicle.length / 2, 0}), 0, speed);
    total += contacts_per_metre(patches, pose, std::span(&approach, 1)).front() * speed * end / steps;
  }
  return total;
}

double HiddenUsers::inevitable_contacts(const Plan& plan, double duration) const {
  const VehicleState ego = planned_state(plan, settings_.vehicle, duration / 2);
  const double speed = ego.ground_speed();
  if (speed == 0) return 0;
  double way = stopping_distance(speed);
  Pose pose{plan.states.front().pose.position, std::atan2(ego.velocity().y(), ego.velocity().x())};
  for (const VehicleState& state : plan.states) {
    const Eigen::Vector2d stride = state.pose.position - pose.position;
    if (stride.norm() > 1e-3) pose.heading = std::atan2(stride.y(), stride.x());
    if (stride.norm() > way) break;
    way -= stride.norm();
    pose.position = state.pose.position;
  }
  pose.position = pose.to_world({way, 0});
  const Approach approach{speed, ego.pose};
  const std::vector<Patch> patches = patches_near(pose.to_world({settings_.vehicle.length / 2, 0}), 0, speed);
  return contacts_per_metre(patches, pose, std::span(&approach, 1)).front() * speed * duration;
}

}  // namespace riskway
