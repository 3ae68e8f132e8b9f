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

void StandingMemory::make_room_round(const Footprint& ego, double room) {
  for (auto& [id, pause] : pauses_) {
    if ((pause.position - ego.pose.position).norm() < ego.shape.length() + 2 * passage_) pause.room = room;
  }
}

std::vector<ObservedActor> StandingMemory::pausing_people(const Observation& observation) {
  constexpr double sway = 0.2;         // m
  constexpr double least_pause = 1.5;  // s
  std::map<std::string, Pause> pauses;
  std::vector<ObservedActor> people;
  for (const ObservedActor& actor : observation.actors) {
    if (actor.type != ActorType::pedestrian) continue;
    const Eigen::Vector2d& position = actor.footprint.pose.position;
    Pause pause{position, observation.time};
    const auto same = [&](const ObservedActor& other) { return other.id == actor.id; };
    if (const auto last = pauses_.find(actor.id); last != pauses_.end()) {
      if ((last->second.position - position).norm() < sway) pause = last->second;
    } else if (const auto hidden = std::ranges::find_if(hidden_, same); hidden != hidden_.end()) {
      if ((hidden->footprint.pose.position - position).norm() < sway) pause.since -= least_pause;
    }
    pauses.emplace(actor.id, pause);
    if (observation.time - pause.since < least_pause - 1e-6) continue;
    people.push_back(actor);
    people.back().footprint.pose.heading = 0;  // that of someone who stands is noise
    if (pause.room > 0) people.back().footprint.shape = Shape::circle(actor.footprint.shape.reach() + pause.room);
  }
  pauses_ = std::move(pauses);
  return people;
}

void StandingMemory::add_those_in_the_way(std::vector<ObservedActor> people) {
  const Surroundings things{walls_, seen_};
  while (!people.empty()) {
    std::vector<ObservedActor> group{people.back()};
    people.pop_back();
    Eigen::AlignedBox2d box;
    bool is_awkward = false;
    for (std::size_t k = 0; k < group.size(); ++k) {
      const Footprint member = group[k].footprint;
      box.extend(member.pose.position);
      is_awkward = is_awkward || things.nearest(member, passage_).gap < passage_ ||
                   (stop_ && (member.pose.position - *stop_).norm() < member.shape.reach() + passage_);
      const auto close = std::ranges::partition(
          people, [&](const ObservedActor& other) { return clearance(member, other.footprint) >= passage_; });
      group.insert(group.end(), close.begin(), close.end());
      people.erase(close.begin(), close.end());
    }
    if (is_awkward || box.diagonal().norm() > span_) in_view_.insert(in_view_.end(), group.begin(), group.end());
  }
}

void StandingMemory::update(const Observation& observation) {
  constexpr double jitter = 0.1;  // m
  const auto is_observed = [&](const ObservedActor& actor) {
    return std::ranges::binary_search(observation.actors, actor.id, {}, &ObservedActor::id);
  };
  // One that the tracker was already missing is out of sight. One that goes while in plain view is gone.
  std::ranges::copy_if(in_view_, std::back_inserter(hidden_),
                       [](const ObservedActor& actor) { return actor.unseen_time > 0; });
  in_view_.clear();
  std::ranges::copy_if(observation.actors, std::back_inserter(in_view_), is_standing);
  seen_ = std::make_shared<const StandingActors>(in_view_);
  if (passage_ > 0) add_those_in_the_way(pausing_people(observation));
  std::erase_if(hidden_, is_observed);

  std::vector<ObservedActor> standing = in_view_;
  standing.insert(standing.end(), hidden_.begin(), hidden_.end());
  std::ranges::sort(standing, {}, &ObservedActor::id);
  if (!known_->matches(standing, jitter)) known_ = std::make_shared<const StandingActors>(std::move(standing));
}

}  // namespace riskway
