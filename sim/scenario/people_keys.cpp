// The keys of people who react, and of crowds of them.

#include "sim/scenario/key_fields.hpp"

namespace riskway {

using namespace key_fields;

Setting sees_ego_setting(Behaviour& behaviour) {
  return {"sees_ego", &behaviour.sees_ego, "", "If false, a behaviour that reacts moves as if the ego were not there."};
}

std::vector<Setting> walker_settings(Behaviour& behaviour) {
  OrcaSettings& orca = behaviour.orca;
  return {
      sees_ego_setting(behaviour),
      {"orca.step", number(orca.step, 0.02, 2), "s", "The time between two decisions of an `orca` actor."},
      {"orca.horizon", number(orca.horizon, 0.02, 60), "s",
       "For how long a velocity must keep it clear of others. At least a step counts."},
      {"orca.wall_horizon", number(orca.wall_horizon, 0.02, 60), "s", "The same for walls."},
      {"orca.neighbour_distance", number(orca.neighbour_distance, 0, 1000), "m",
       "It ignores those who are further from its centre."},
      {"orca.neighbours", integer(orca.neighbours, 1, 1000), "", "It heeds only so many of the nearest."},
      {"orca.margin", number(orca.margin, 0, 10), "m", "What it adds to its own radius, and to each neighbour's."},
      {"orca.max_speed", number(orca.max_speed, 0, max_speed), "m/s",
       "Its top speed. With 0, that is its cruise speed, but at least 1."},
      {"orca.ego_share", number(orca.ego_share, 0, 1), "", "The share of avoiding the ego that it takes on."},
      {"orca.patience", number(orca.patience, 0, 86'400), "s",
       "For how long others may hold it up before it steps aside."},
  };
}

std::vector<Setting> settings_of(Crowd& crowd) {
  Behaviour& behaviour = crowd.behaviour;
  std::vector<Setting> settings{
      {"id", TextField{&crowd.id, {}}, "", "A unique name. Its people are `ID-1`, `ID-2` and so on.",
       "that of `from`, then `FROM_2` and so on"},
      {"count", integer(crowd.count, 0, most_people), "", "The number of people.", required},
      {"from", TextField{&crowd.from, {}}, "", "The region in which they start.", required},
      {"to", TextField{&crowd.to, {}}, "", "The region in which each has its destination.",
       "required with the layout `area`"},
      {"layout", choice(crowd.layout, crowd_layout_names), "",
       "With `circle`, they start on the rim of `from`, and walk to the opposite point."},
      {"scatter", number(crowd.scatter, 0, 1000), "m", "The most by which a start is off that rim, in x and in y."},
      {"radius", number(crowd.radius, 0.025, 10), "m", "The radius of each person."},
      {"gap", number(crowd.gap, 0, 100), "m", "The least gap to anyone, and to walls, at the start."},
      {"behaviour", choice(behaviour.kind, behaviour_names), "",
       "How they move. It must be [one that takes waypoints](scenarios.md#actors)."},
      {"speed", number(crowd.speed, 0, max_speed), "m/s", "Their mean speed at the start, toward their destinations."},
      {"cruise_speed", number(behaviour.cruise_speed, 0.01, max_speed), "m/s", "The mean speed that they want.",
       "a `speed` above 0, or 1.2"},
      {"speed_spread", number(crowd.speed_spread, 0, 0.3), "",
       "The standard deviation of both, as a share of the mean."},
  };
  std::ranges::move(walker_settings(behaviour), std::back_inserter(settings));
  return settings;
}

}  // namespace riskway
