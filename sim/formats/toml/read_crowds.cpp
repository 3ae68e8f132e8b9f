#include <fmt/format.h>

#include <algorithm>

#include "sim/formats/toml/sections.hpp"

namespace riskway {
namespace {

Crowd read_crowd(const NamedTable& table) {
  Crowd crowd;
  table.read(settings_of(crowd));
  if (!table.has("id")) crowd.id = crowd.from;
  if (!table.has("cruise_speed") && crowd.speed > 0) crowd.behaviour.cruise_speed = crowd.speed;
  if (const BehaviourTraits& traits = traits_of(crowd.behaviour.kind); !traits.takes_waypoints) {
    std::vector<std::string_view> names;
    for (const BehaviourTraits& other : behaviour_traits) {
      if (other.takes_waypoints) names.push_back(other.name);
    }
    throw table.error("behaviour", fmt::format("the behaviour {} takes no destination; choose one of {}", traits.name,
                                               fmt::join(names, ", ")));
  }
  const bool is_circle = crowd.layout == CrowdLayout::circle;
  if (table.has("to") == is_circle) {
    throw table.error("to", is_circle
                                ? "with the layout circle, each walks to the point opposite its start; remove this key"
                                : "this key is required");
  }
  if (table.has("scatter") && !is_circle) throw table.error("scatter", R"(this needs layout = "circle")");
  return crowd;
}

const Region& region_named(const NamedTable& table, std::string_view key, const std::string& id,
                           const std::vector<Region>& regions) {
  const auto found = std::ranges::find(regions, id, &Region::id);
  if (found != regions.end()) return *found;
  std::vector<std::string> ids(regions.size());
  std::ranges::transform(regions, ids.begin(), &Region::id);
  throw table.error(key, unknown_name("region", id, ids));
}

void check_people_ids(const NamedTable& table, const Crowd& crowd, const Scenario& scenario) {
  const auto refuse = [&](std::string_view kind, const std::string& id) {
    throw table.error("id", fmt::format("the ids of its people would clash with the {} {}; give the crowd another id",
                                        kind, quoted_input(id)));
  };
  for (const Actor& actor : scenario.actors) {
    if (is_member_of(crowd.id, actor.id)) refuse("actor", actor.id);
  }
  for (const FixedObstacle& obstacle : scenario.task.fixed.obstacles()) {
    if (is_member_of(crowd.id, obstacle.id)) refuse("obstacle", obstacle.id);
  }
  if (std::ranges::count(scenario.flows, crowd.id, &Flow::id) > 0) refuse("flow", crowd.id);
}

std::vector<Actor> people_of(const NamedTable& table, const Crowd& crowd, const Scenario& scenario) {
  const bool is_circle = crowd.layout == CrowdLayout::circle;
  const Region& from = region_named(table, "from", crowd.from, scenario.regions);
  const Region& to = is_circle ? from : region_named(table, "to", crowd.to, scenario.regions);
  if (is_circle && !from.corners.empty())
    throw table.error("from", "the layout circle needs a region with a position and a radius");
  const Task& task = scenario.task;
  const Footprint ego{scenario.ego.pose, task.vehicle.footprint()};
  PlacedCrowd placed =
      place_crowd(crowd, {from, to, task.fixed, scenario.actors, ego, task.goal.position}, scenario.seed);
  if (placed.lacks_destination) {
    throw table.error("to", fmt::format("the region {} has no room for a person clear of the walls; move or enlarge it",
                                        quoted_input(to.id)));
  }
  if (std::ssize(placed.people) < crowd.count) {
    throw table.error("count", fmt::format("only {} of {} people find room {} the region {} with the seed {}; enlarge "
                                           "it, or lower count, radius or gap",
                                           placed.people.size(), crowd.count, is_circle ? "round" : "in",
                                           quoted_input(from.id), scenario.seed));
  }
  return std::move(placed.people);
}

}  // namespace

void read_crowds(const NamedTable& root, Scenario& scenario) {
  IdOrigins origins;
  int people = 0;
  for (const NamedTable& table : root.subtables("crowd")) {
    const Crowd& crowd = scenario.crowds.emplace_back(read_crowd(table));
    table.claim_id(crowd.id, origins);
    check_people_ids(table, crowd, scenario);
    people += crowd.count;
    if (people > most_people)
      throw table.error("count", fmt::format("the crowds have more than the limit of {} people in all", most_people));
    std::ranges::move(people_of(table, crowd, scenario), std::back_inserter(scenario.actors));
  }
}

}  // namespace riskway
