// The keys of the rules of the road, and of the traffic that keeps them.

#include "sim/scenario/key_fields.hpp"

namespace riskway {

using namespace key_fields;

std::vector<Setting> settings_of(LaneRulesEntry& entry) {
  return {
      {"speed_limit", number(entry.speed_limit, 0.1, max_speed), "m/s", "The speed limit.",
       "none; for a lane, the road's"},
      {"priority", integer(entry.priority, -100, 100), "",
       "Where lanes meet and no stop line decides, the higher goes first. With 0, a branch has its parent's."},
  };
}

std::vector<Setting> settings_of(MapParts& map) {
  return {
      {"traffic.side", choice(map.side, traffic_side_names), "",
       "The side of the road that the traffic keeps to. It decides who gives way.", "the map's, or `right`"},
      {"traffic.general_priority", &map.has_general_priority, "",
       "Whether the general rules decide who goes first where no line and no `priority` does.", "the map's, or `true`"},
  };
}

std::vector<Setting> settings_of(PavementEntry& pavement) {
  return {{"corners", PointsField{&pavement.corners, 3}, "m",
           "A polygon that is drivable beside the lanes, such as a shoulder.", required}};
}

std::vector<Setting> settings_of(StopLineEntry& line) {
  return {
      {"id", TextField{&line.id, {}}, "",
       "A unique name. With only `phases` and `offset`, that of an imported map's signal.", required},
      {"lane", TextField{&line.lane, {}}, "", "The lane that it crosses.", required},
      {"position", &line.position, "m", "A point in that lane, at which it does.", required},
      {"rule", choice(line.rule, line_rule_names), "", "What stands at the line.", required},
      {"toward", &line.toward, "", "The line binds only those who go on in one of these lanes.", "all"},
      {"reach", number(line.reach, 1, longest_line_reach), "m",
       "It governs the conflicts that begin within so far after it."},
      {"offset", number(line.offset, -86'400, 86'400), "s", "A time at which a signal's first phase begins."},
  };
}

std::vector<Setting> settings_of(SignalPhase& phase) {
  return {
      {"colour", choice(phase.colour, signal_colour_names), "", "What the signal shows.", required},
      {"duration", number(phase.duration, 0.02, 86'400), "s", "For how long.", required},
  };
}

std::vector<Setting> settings_of(Crosswalk& crosswalk) {
  return {
      {"id", TextField{&crosswalk.id, {}}, "", "A unique name.", required},
      {"corners", PointsField{&crosswalk.corners, 3}, "m", "The corners of a polygon that lies across lanes.",
       required},
      {"level", integer(crosswalk.level, -100, 100), "", "The level of those lanes."},
  };
}

std::vector<Setting> driver_settings(Behaviour& behaviour) {
  IdmSettings& idm = behaviour.idm;
  MobilSettings& mobil = behaviour.mobil;
  Obedience& obeys = behaviour.obeys;
  return {
      {"idm.time_gap", number(idm.time_gap, 0, 60), "s", "The time gap that it keeps to whoever is ahead."},
      {"idm.min_gap", number(idm.min_gap, 0.1, 100), "m", "The gap that it keeps at a standstill."},
      {"idm.braking", number(idm.braking, 0.01, 50), "m/s²", "Its comfortable deceleration."},
      {"idm.max_braking", number(idm.max_braking, 0.01, 50), "m/s²", "Its deceleration in an emergency."},
      {"changes_lanes", &behaviour.changes_lanes, "", "Whether an `idm` driver changes lanes by itself, by MOBIL."},
      {"mobil.politeness", number(mobil.politeness, 0, 1), "", "The weight that it gives to the gain of others."},
      {"mobil.threshold", number(mobil.threshold, 0, 10), "m/s²", "The least gain that is worth a change."},
      {"mobil.right_bias", number(mobil.right_bias, -10, 10), "m/s²",
       "The gain that it sees in keeping to the kerb's side."},
      {"mobil.safe_braking", number(mobil.safe_braking, 0.01, 50), "m/s²",
       "The hardest braking that a change may ask of anyone."},
      {"turn_share", number(behaviour.turn_share, 0, 1), "",
       "The probability that an `idm` driver takes a branch that it comes to, once it is in its lane."},
      {"obeys.signals", &obeys.signals, "", "If false, it runs red lights, without giving way."},
      {"obeys.stop_signs", &obeys.stop_signs, "", "If false, it only gives way at a stop sign."},
      {"obeys.priority", &obeys.priority, "", "If false, it gives way to no vehicle."},
      {"obeys.crosswalks", &obeys.crosswalks, "", "If false, it brakes only for someone who is in its way."},
      {"obeys.speed_limits", &obeys.speed_limits, "", "If false, it drives at its cruise speed everywhere."},
  };
}

std::vector<Setting> settings_of(Flow& flow) {
  std::vector<Setting> settings{
      {"id", TextField{&flow.id, {}}, "", "A unique name. Its vehicles are `ID-1`, `ID-2` and so on.", "the lane's"},
      {"lane", TextField{&flow.lane, {}}, "", "The lane at whose start they enter.", required},
      {"vehicles_per_hour", number(flow.vehicles_per_hour, 0, 10'000), "1/h", "The mean rate at which they come.",
       required},
      {"to", TextField{&flow.behaviour.lane, {}}, "", "The lane that they all head for.", "they turn at random"},
      {"speed", number(flow.speed, 0.1, max_speed), "m/s", "The mean of their cruise speeds.",
       "the lane's limit, or 13.9"},
      {"speed_spread", number(flow.speed_spread, 0, 0.3), "", "Their standard deviation, as a share of that."},
      {"start", number(flow.start, 0, 86'400), "s", "When it begins. With 0, the lane is full from the start."},
      {"end", number(flow.end, 0, 86'400), "s", "When no more enter."},
      {"acceleration", number(flow.behaviour.acceleration, 0.01, 50), "m/s²", "The rate at which they speed up."},
      sees_ego_setting(flow.behaviour),
  };
  for (const ActorType type :
       {ActorType::car, ActorType::truck, ActorType::bus, ActorType::motorcycle, ActorType::bicycle}) {
    settings.push_back({fmt::format("mix.{}", name_of(type)),
                        number(flow.mix.at(static_cast<std::size_t>(type)), 0, 1e6), "", "The weight of this type.",
                        type == ActorType::car ? "1 without a `mix`, or else 0" : ""});
  }
  std::ranges::move(driver_settings(flow.behaviour), std::back_inserter(settings));
  return settings;
}

}  // namespace riskway
