#include "planner/behaviour/encounters.hpp"

#include <algorithm>
#include <cmath>

#include "planner/reference/traffic.hpp"

namespace riskway {
namespace {

// What is expected of another driver.
constexpr double usual_acceleration = 1.5;  // m/s^2
constexpr double usual_braking = 2;
constexpr double least_gap = 2;  // m

constexpr double unnoticed_braking = 0.5;  // m/s^2, as from lifting the foot; each 1 beyond it costs its square
constexpr double safe_time_gap = 1.2;      // s
constexpr double closeness_rate = 20;      // s a second at no gap, fading with its cube
constexpr double least_discount = 0.05;    // a manoeuvre is a commitment, so even its late contacts count
constexpr double standing_price = 50;      // s for touching what stands, and again for each m/s

/// From someone's front to the ego; negative unless the ego is ahead of them.
double gap_to_ego(const FrenetBody& body, const FrenetState& ego, const FrenetBox& box) {
  return box.speed >= 0 ? body.gap_behind(ego, box) : body.gap_ahead(ego, box);
}

}  // namespace

Encounters::Encounters(const LaneScene& scene) : scene_(scene), reactions_(scene.users.size()) {
  for (std::size_t k = 0; k < reactions_.size(); ++k) {
    const FrenetBox& box = scene.users[k].boxes.front();
    const FrenetBox& soon = scene.users[k].boxes[std::min<std::size_t>(4, scene.users[k].boxes.size() - 1)];
    const double gap = scene.body.gap_behind(scene.start, box);
    const double share = scene.settings.avoidance.follower_share;
    reactions_[k].heedless = share * overdue_share(box.speed, soon.speed, scene.start.speed, gap);
    if (!scene.is_following(scene.users[k], 0)) continue;
    // One who already follows has chosen that gap, and answers for it.
    reactions_[k].time_gap = std::clamp((gap - least_gap) / box.speed, 0.0, reactions_[k].time_gap);
    reactions_[k].share = share;
  }
}

double Encounters::react(const FrenetBox& box, double gap, double ego_speed, Reaction& reaction) {
  const double speed = std::abs(box.speed);
  const double closing = speed - std::copysign(ego_speed, box.speed);
  const double time_gap = reaction.time_gap + closing / (2 * std::sqrt(usual_acceleration * usual_braking));
  const double crowding = square((least_gap + std::max(0.0, speed * time_gap)) / std::max(gap, 0.1));
  const double braking = std::min({usual_acceleration * (crowding - 1), follower_braking, speed / RolloutTimes::step});
  reaction.noticed += RolloutTimes::step;
  if (reaction.noticed > follower_reaction_time && box.speed > 0)
    reaction.speed_loss = std::max(0.0, reaction.speed_loss + braking * RolloutTimes::step);
  return braking;
}

Footprint Encounters::footprint_at(const FrenetState& ego) const {
  const Pose axle = scene_.reference.corridor->pose_at(ego.station, ego.offset);
  const Vehicle& vehicle = scene_.task.vehicle;
  return {centre_pose(vehicle, axle.position, axle.heading + std::atan(ego.slope)), vehicle.footprint()};
}

FrenetBox Encounters::after_reaction(const RoadUser& user, FrenetBox box, const FrenetState& ego, double discount,
                                     Reaction& reaction, ManoeuvreCosts& costs) const {
  if (reaction.speed_loss == 0 && reaction.lag == 0) return box;
  if (reaction.heedless > 0 && scene_.body.gap_beside(ego, box) <= 0 && are_abreast(ego, box))
    costs.risk +=
        user.weight * std::exchange(reaction.heedless, 0) * harm_of(user, box.speed - ego.speed, square(discount));
  reaction.speed_loss = std::min(reaction.speed_loss, std::max(0.0, box.speed));
  reaction.lag += reaction.speed_loss * RolloutTimes::step;
  box.stations = {box.stations.low - reaction.lag, box.stations.high - reaction.lag};
  box.speed -= reaction.speed_loss;
  return box;
}

// Drivers also react to one who is plainly moving into their lane. One who comes on in the ego's own lane has only
// themselves to blame.
bool Encounters::is_in_their_way(const FrenetBox& box, double beside, double aim) const {
  const FrenetBody& body = scene_.body;
  if (box.speed > 0) return std::min(beside - body.half_width / 2, body.gap_beside(aim, box.offsets)) < 0;
  return beside < body.half_width / 2 && body.gap_beside(scene_.lane_offset, box.offsets) > 0;
}

void Encounters::add_closeness(const RoadUser& user, const FrenetBox& box, const FrenetState& ego, double beside,
                               double discount, Reaction& reaction, ManoeuvreCosts& costs) const {
  const double room = scene_.room_for(user, box, ego.speed);
  if (beside > room) return;
  const double ahead = scene_.body.gap_ahead(ego, box);
  const double behind = scene_.body.gap_behind(ego, box);
  const double apart = std::max({0.0, ahead, behind});
  if (!box.is_along && box.body) {
    // Someone who crosses keeps no headway, and is only as close as their true outline.
    beside = apart < room ? clearance(footprint_at(ego), *box.body) : room;
    if (beside >= room) return;
  }
  const double follower_speed = ahead > behind ? ego.speed - std::min(0.0, box.speed) : std::max(0.0, box.speed);
  const double wanted = scene_.style.stopping_gap / 2 +
                        safe_time_gap * (ahead > behind ? 1 : reaction.time_gap / usual_time_gap) * follower_speed;
  const double closeness = std::max(0.0, 1 - apart / wanted) * std::min(1.0, 1 - beside / room);
  const double pace =
      std::min(1.0, 1.5 * ego.speed / scene_.task.cruise_speed) * scene_.objective.courtesy.share_for(user.type);
  costs.clearance += user.weight * reaction.share * RolloutTimes::step * closeness_rate * pace * std::pow(closeness, 3);
  if (reaction.has_touched || beside > 0 || !are_abreast(ego, box)) return;
  reaction.has_touched = true;
  costs.risk += user.weight * harm_of(user, std::abs(ego.speed - box.speed), std::max(least_discount, discount));
}

void Encounters::add_step(int index, const FrenetState& ego, double aim, ManoeuvreCosts& costs) {
  const double discount = scene_.objective.harm.discount(index * RolloutTimes::step);
  for (std::size_t k = 0; k < reactions_.size(); ++k) {
    const RoadUser& user = scene_.users[k];
    if (index >= std::ssize(user.boxes)) continue;
    Reaction& reaction = reactions_[k];
    const FrenetBox box = after_reaction(user, user.boxes[index], ego, discount, reaction, costs);
    const double beside = scene_.body.gap_beside(ego, box);
    const double gap = gap_to_ego(scene_.body, ego, box);
    if (user.is_vehicle() && box.is_along && gap > 0 && is_in_their_way(box, beside, aim)) {
      const double braking = react(box, gap, ego.speed, reaction);
      costs.imposed +=
          user.weight * reaction.share * RolloutTimes::step * square(std::max(0.0, braking - unnoticed_braking));
    }
    add_closeness(user, box, ego, beside, discount, reaction, costs);
  }
}

/// Give or take half a step, so that nothing slips through between two.
bool Encounters::are_abreast(const FrenetState& ego, const FrenetBox& box) const {
  return std::max(scene_.body.gap_ahead(ego, box), scene_.body.gap_behind(ego, box)) <=
         std::abs(ego.speed - box.speed) * RolloutTimes::step / 2;
}

/// A contact forfeits the goal too.
double Encounters::harm_of(const RoadUser& user, double relative_speed, double discount) const {
  if (user.type == ActorType::object) return standing_price * (1 + relative_speed) + scene_.miss_price();
  const double severity = user.severity.at_rest + user.severity.per_squared_speed * square(relative_speed);
  return discount * (scene_.settings.weights.risk * severity + scene_.miss_price());
}

}  // namespace riskway
