#include "planner/route/surroundings.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace riskway {
namespace {

std::vector<Edge> edges_round(std::span<const ObservedActor> actors) {
  std::vector<Edge> edges;
  for (int k = 0; k < std::ssize(actors); ++k) append_edges(actors[k].footprint, k, edges);
  return edges;
}

}  // namespace

bool is_standing(const ObservedActor& actor) {
  return actor.type != ActorType::pedestrian && std::abs(actor.speed) < standstill &&
         (actor.motion_known || actor.type == ActorType::object);
}

StandingActors::StandingActors(std::vector<ObservedActor> standing)
    : actors(std::move(standing)), outline(edges_round(actors)) {}

bool StandingActors::matches(std::span<const ObservedActor> others, double tolerance) const {
  return std::ranges::equal(actors, others, [&](const ObservedActor& a, const ObservedActor& b) {
    const auto& [here, shape] = a.footprint;
    const auto& [there, other_shape] = b.footprint;
    const double shift =
        (here.position - there.position).norm() + std::abs(wrap_angle(here.heading - there.heading)) * shape.reach() +
        std::abs(shape.length() - other_shape.length()) + std::abs(shape.width() - other_shape.width());
    return a.id == b.id && shift <= tolerance;
  });
}

Eigen::AlignedBox2d Surroundings::bounds() const {
  Eigen::AlignedBox2d box = fixed.outline().bounds().merged(standing->outline.bounds());
  return road_edges ? box.extend(road_edges->bounds()) : box;
}

void Surroundings::find_near(const Eigen::Vector2d& point, double radius, std::vector<Edge>& found) const {
  found.clear();
  fixed.outline().append_near(point, radius, found);
  standing->outline.append_near(point, radius, found);
  if (road_edges) road_edges->append_near(point, radius, found);
}

Surroundings::Nearest Surroundings::nearest(const Footprint& footprint, double limit) const {
  Nearest result{road_edges ? road_edges->nearest(footprint, limit).gap : limit};
  if (const auto [gap, owner] = fixed.outline().nearest(footprint, result.gap); owner >= 0) {
    result = {gap, fixed.id_of(owner)};
  }
  if (const auto [gap, owner] = standing->outline.nearest(footprint, result.gap); owner >= 0) {
    result = {gap, standing->actors[owner].id};
  }
  return result;
}

void StandingMemory::forget(std::string_view id) {
  std::erase_if(hidden_, [&](const ObservedActor& actor) { return actor.id == id; });
}

void StandingMemory::update(const Observation& observation) {
  constexpr double jitter = 0.1;  // m
  const auto is_observed = [&](const ObservedActor& actor) {
    return std::ranges::binary_search(observation.actors, actor.id, {}, &ObservedActor::id);
  };
  // One that the tracker was already missing is out of sight. One that goes while in plain view is gone.
  std::ranges::copy_if(seen_->actors, std::back_inserter(hidden_),
                       [](const ObservedActor& actor) { return actor.unseen_time > 0; });
  std::erase_if(hidden_, is_observed);

  std::vector<ObservedActor> standing;
  std::ranges::copy_if(observation.actors, std::back_inserter(standing), is_standing);
  seen_ = std::make_shared<const StandingActors>(standing);
  standing.insert(standing.end(), hidden_.begin(), hidden_.end());
  std::ranges::sort(standing, {}, &ObservedActor::id);
  if (!known_->matches(standing, jitter)) known_ = std::make_shared<const StandingActors>(std::move(standing));
}

}  // namespace riskway
