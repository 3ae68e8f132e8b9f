#include "sim/metrics/following_judge.hpp"

#include "riskmap/math/jet.hpp"
#include "sim/metrics/encounter.hpp"
#include "sim/metrics/score.hpp"

#include <utility>

namespace riskway {
namespace {

constexpr double longest_time_gap = 10;  // s
constexpr double reaction_span = 2;      // s before an entry in which the other may see it coming

bool is_vehicle(const ObservedActor& actor) {
  return actor.type != ActorType::pedestrian && actor.type != ActorType::object;
}

/// From its centre to that of the farthest leader that counts.
double reach_of(const ObservedActor& follower, double leader_length) {
  return longest_time_gap * ground_speed(follower) + (follower.footprint.shape.length() + leader_length) / 2;
}

bool may_follow(const ObservedActor& follower, const ObservedActor& leader) {
  const Eigen::Vector2d apart = leader.footprint.pose.position - follower.footprint.pose.position;
  return apart.dot(velocity_of(follower)) > 0 && apart.norm() < reach_of(follower, leader.footprint.shape.length());
}

double gap_to(const WayAhead::Place& leader, const ObservedActor& follower) {
  return std::max(0.0, leader.near_end - follower.footprint.shape.length() / 2);
}

double time_gap_to(const WayAhead::Place& leader, const ObservedActor& follower) {
  return gap_to(leader, follower) / std::max(ground_speed(follower), judged_standstill);
}

/// Lemma 2 of Shalev-Shwartz et al. 2017, with the values that Intel's ad-rss-lib suggests.
double rss_distance(double speed, double leader_speed) {
  constexpr double response = 1;  // s
  constexpr double acceleration = 3.5;
  constexpr double least_braking = 4;
  constexpr double most_braking = 8;
  return speed * response + acceleration * square(response) / 2 +
         square(speed + acceleration * response) / (2 * least_braking) - square(leader_speed) / (2 * most_braking);
}

/// Whether a new leader has left its lane for the ego's way, or has merged into that without the right of way.
bool has_cut_in(const ObservedActor& leader, const WayAhead::Place& place, const WayAhead& way, const JudgedMoment& now,
                double elapsed) {
  if (!way.is_entered_by(place, elapsed)) return false;
  if (const std::optional<Priority> priority = way.priority_over(leader, place, now))
    return priority != Priority::yields;
  const WayAhead own(*now.task.map, leader, 0);
  return own.lane_at(0) == nullptr || std::abs(own.drift()) > std::abs(way.drift());
}

/// Over half a second.
double hardest_braking(const std::deque<std::pair<double, double>>& speeds) {
  constexpr std::size_t steps = 5;
  double hardest = 0;
  for (std::size_t k = steps; k < speeds.size(); ++k)
    hardest =
        std::max(hardest, (speeds[k - steps].second - speeds[k].second) / (speeds[k].first - speeds[k - steps].first));
  return hardest;
}

/// An excuse for a short gap lasts for as long as the ego falls back.
double prolonged_excuse(double until, double time, double elapsed, bool is_falling_back) {
  return until >= time && is_falling_back ? std::max(until, time + 2 * elapsed) : until;
}

}  // namespace

void FollowingJudge::judge_leaders(const JudgedMoment& now, double elapsed, Ride& ride) {
  constexpr double grace = 3;     // s in which to start falling back
  constexpr double longest = 20;  // m of a leader
  const double speed = ground_speed(now.ego);
  std::optional<WayAhead> way;
  std::map<std::string, double> leaders;
  bool is_too_close = false;
  for (const ObservedActor& actor : now.actors) {
    if (!is_vehicle(actor) || !may_follow(now.ego, actor)) continue;
    if (!way) way.emplace(*now.task.map, now.ego, reach_of(now.ego, longest));
    const WayAhead::Place place = way->place_of(actor);
    if (!way->is_blocked_by(place) || !place.goes_along()) continue;
    const double gap = gap_to(place, now.ego);
    const double time_gap = time_gap_to(place, now.ego);
    Criticality& criticality = ride.criticality;
    if (time_gap <= longest_time_gap) criticality.min_time_gap = std::min(criticality.min_time_gap, time_gap);
    if (gap > 0) criticality.max_drac = std::max(criticality.max_drac, braking_to_stop(speed - place.speed, gap));
    is_too_close |= speed >= judged_standstill && gap < rss_distance(speed, std::max(0.0, place.speed));

    const auto known = leaders_.find(actor.id);
    double& excused_until = leaders[actor.id] = -1;
    if (known != leaders_.end()) {
      excused_until = prolonged_excuse(known->second, now.time, elapsed, speed < 0.95 * place.speed);
    } else if (time_gap < ample_time_gap && (elapsed == 0 || has_cut_in(actor, place, *way, now, elapsed))) {
      excused_until = now.time + grace;
    }
    // What stands is a matter of the time to collision.
    if (now.time > excused_until && place.speed >= judged_standstill)
      ride.conduct.own_time_gap = std::min(ride.conduct.own_time_gap, time_gap);
  }
  if (is_too_close) ride.criticality.rss_violation_time += elapsed;
  leaders_ = std::move(leaders);
}

void FollowingJudge::judge_follower(const JudgedMoment& now, const ObservedActor& actor, double elapsed,
                                    bool is_hindering, Follower& follower, Ride& ride) {
  constexpr double heeded_gap = 4;  // s; who is further behind brakes for reasons of its own
  const double speed = std::abs(actor.speed);
  follower.speeds.emplace_back(now.time, speed);
  while (follower.speeds.front().first < now.time - reaction_span) follower.speeds.pop_front();
  const WayAhead way(*now.task.map, actor, 2 * reach_of(actor, now.ego.footprint.shape.length()));
  const WayAhead::Place place = way.place_of(now.ego);
  const bool was_blocked = std::exchange(follower.is_blocked, way.is_blocked_by(place));
  if (!follower.is_blocked || (follower.cut_in && now.time >= follower.cut_in->entry.time + LaneEntering::duration))
    follower.cut_in.reset();
  if (!follower.is_blocked) return;

  if (!was_blocked && way.is_entered_by(place, elapsed)) {
    // Who crosses at a junction is the rules' business, as it may be about to turn or to wait.
    const std::optional<Priority> priority = way.priority_over(now.ego, place, now);
    if (!priority || (priority == Priority::has && place.goes_along())) {
      const bool is_lane_change = !priority && std::abs(place.alignment) > 0.7;
      follower.cut_in = {{now.time, actor.id, actor.footprint.shape.length() / 2, speed, place.goes_along()},
                         way,
                         is_lane_change ? way.lane_at(place.station) : nullptr};
    }
  }
  const double time_gap = time_gap_to(place, actor);
  Conduct& conduct = ride.conduct;
  if (place.goes_along() && time_gap <= longest_time_gap)
    ride.criticality.min_time_gap = std::min(ride.criticality.min_time_gap, time_gap);
  if ((follower.cut_in || is_hindering) && time_gap < heeded_gap)
    conduct.impose(hardest_braking(follower.speeds), actor.id);
  if (!follower.cut_in) return;
  const auto& [entry, way_then, lane] = *follower.cut_in;
  const double braking = entry.braking_for(now.time, way_then.place_of(now.ego).near_end);
  conduct.impose(braking, actor.id);
  if (place.goes_along()) conduct.own_time_gap = std::min(conduct.own_time_gap, time_gap);
  if (lane != nullptr && braking > bearable_braking) conduct.add({ViolationKind::missed_yield, lane->id, entry.time});
}

void FollowingJudge::update(const JudgedMoment& now, double elapsed, bool is_hindering, Ride& ride) {
  judge_leaders(now, elapsed, ride);
  std::map<std::string, Follower> followers;
  for (const ObservedActor& actor : now.actors) {
    if (!is_vehicle(actor) || !may_follow(actor, now.ego)) continue;
    auto known = followers_.extract(actor.id);
    Follower& follower = known ? followers.insert(std::move(known)).position->second : followers[actor.id];
    judge_follower(now, actor, elapsed, is_hindering, follower, ride);
  }
  followers_ = std::move(followers);
}

}  // namespace riskway
