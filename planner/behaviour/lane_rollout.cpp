#include "planner/behaviour/lane_rollout.hpp"

#include <algorithm>
#include <cmath>

#include "planner/behaviour/encounters.hpp"
#include "planner/behaviour/lane_driver.hpp"

namespace riskway {
namespace {

// Prices are in seconds, and rates in seconds a second.
constexpr double persistence = 10;        // s for which whatever holds the ego up at the end is taken to last
constexpr double racing_rate = 1.5;       // for each share above the route's speed: more than it gains
constexpr double dawdling_rate = 0.3;     // for each share below it by choice, as a hold may lift at any moment
constexpr double effort_price = 0.5;      // for twice the usual accelerations or pace, whose jerks are not rolled out
constexpr double change_price = 0.6;      // so the ego overtakes what is about a seventh slower
constexpr double other_lane_rate = 0.1;   // for each change that is still to make
constexpr double undertaking_rate = 0.5;  // on the kerb's side of the lane that leads on
constexpr double off_middle_rate = 0.1;   // for a vehicle's width
constexpr double leisure = 6;             // s that a lane change takes, with finding its gap
constexpr double stranded_price =
    20;  // for leaving an urgent change until later, when it may have to be made from a stop
constexpr double missed_turn_price = 40;  // for going past the last chance of a change
constexpr double oncoming_rate = 0.6;     // so the ego passes there what goes at under about 70 % of its speed
constexpr double no_passing_factor = 4;   // on that, over a solid line, or near a junction or a crosswalk
constexpr Range unfinished_price{5, 25};  // for still being in an oncoming lane at the end: at speed, and standing
constexpr double solid_line_price = 10;
constexpr double hold_price = 80;    // less than a contact
constexpr double speeding_rate = 3;  // for 1 m/s

/// How far the ego is from a goal that has a place, a time and a speed (m).
class GoalWatch {
 public:
  explicit GoalWatch(const LaneScene& scene) : scene_(scene), goal_(scene.goal) {}

  /// Of the step that ends at `time`. Waiting at a hold does not count as being late, as the hold may lift.
  void watch(double time, const FrenetState& from, const FrenetState& to, bool is_held) {
    const double centre = scene_.body.centre;
    if (!is_held || time == RolloutTimes::step)
      late_ = scene_.task.cruise_speed * std::max(0.0, time + scene_.time_to_goal(to) - goal_.time.high);
    if (time < goal_.time.low || time - RolloutTimes::step > goal_.time.high) return;
    const auto at = [&](double when) {
      return std::lerp(to.station, from.station, (time - when) / RolloutTimes::step) + centre;
    };
    const Range times{std::max(time - RolloutTimes::step, goal_.time.low), std::min(time, goal_.time.high)};
    const double apart = std::max({0.0, goal_.station.low - at(times.high), at(times.low) - goal_.station.high});
    if (apart >= least_miss_) return;
    // A goal that asks for another heading than the lane's is left to the solver.
    const double along = scene_.reference.corridor->pose_at(to.station).heading;
    const Range headings = goal_.heading.turned_toward(along).shifted(-along);
    const auto outside = [](double value, const Range& range) { return std::abs(range.nearest(value) - value); };
    const double miss = apart + 2 * outside(to.offset + centre * to.slope, goal_.offset) +
                        2 * outside(to.speed, goal_.speed) + (headings.holds(0) ? 10 * outside(to.slope, headings) : 0);
    if (miss >= least_miss_ || has_arrived()) return;
    least_miss_ = miss;
    const double inside = goal_.station.core(scene_.body.nose).nearest(at(times.low));
    nearest_ = times.nearest(times.low + (inside - at(times.low)) / std::max(to.speed, standstill));
  }

  [[nodiscard]] bool has_arrived() const { return least_miss_ < 0.2; }
  [[nodiscard]] bool has_ended_run(double time) const {
    const Reference& reference = scene_.reference;
    const bool is_last = reference.window || (reference.target && reference.target->is_last);
    return (has_arrived() && is_last) || time > goal_.time.high;
  }
  /// The time of arrival, or of the least miss, which a solver may yet mend.
  [[nodiscard]] std::optional<double> nearest() const { return nearest_; }

  /// From 0 to 1.
  [[nodiscard]] double miss(double time, const FrenetState& end) const {
    constexpr Range scales{2.5, 30};  // m; the larger still tells far misses apart
    const double past = end.station + scene_.body.centre - goal_.station.high;
    if (has_arrived()) return 0;
    double miss = late_;
    if (time > goal_.time.high || past > 0) miss = nearest_ ? least_miss_ : std::max(0.0, past);
    return (miss / (miss + scales.low) + miss / (miss + scales.high)) / 2;
  }

 private:
  const LaneScene& scene_;
  const GoalPlace& goal_;
  double least_miss_ = std::numeric_limits<double>::infinity();
  std::optional<double> nearest_;
  double late_ = 0;
};

/// The costs of the ego's own motion.
class RideCosts {
 public:
  RideCosts(const LaneScene& scene, ManoeuvreCosts& costs)
      : scene_(scene),
        costs_(costs),
        keeps_rules_(scene.task.map->has_rules && scene.settings.rules.obey),
        first_lane_(scene.layout.at(scene.start.station).lane_at(scene.start.offset)),
        lane_(&first_lane_) {}

  void add_step(const FrenetState& ego) {
    const CostWeights& weights = scene_.settings.weights;
    const Corridor& corridor = *scene_.reference.corridor;
    const CrossSection& section = scene_.layout.at(ego.station);
    const LaneSlot& lane = section.lane_at(ego.offset);
    const double share = has_passed_hold_ ? 0 : scene_.pace_of(ego);
    costs_.progress += weights.progress * RolloutTimes::step * std::max(1 - share, racing_rate * (share - 1));
    costs_.comfort +=
        RolloutTimes::step * scene_.objective.discomfort.of_accelerations(ego.acceleration, ego.lateral_acceleration);
    const double off_middle = std::abs(ego.offset - lane.offset) / scene_.task.vehicle.width;
    costs_.lane += weights.lane * RolloutTimes::step * (off_middle_rate * off_middle + share * rate_in(lane, ego));
    if (const double jump = lane.offset - std::exchange(lane_, &lane)->offset; std::abs(jump) > lane.width / 2) {
      costs_.lane += weights.lane * change_price;
      if (keeps_rules_ && (jump > 0 ? lane.has_solid_right : lane.has_solid_left)) costs_.rules += solid_line_price;
    }
    // One who is too fast already takes a moment to come down to the limit.
    const double excess = ego.speed - corridor.speed_limit_at(ego.station + scene_.body.nose);
    is_coming_down_ = is_coming_down_ && excess > 0;
    if (!is_coming_down_ || ego.acceleration > -scene_.style.bend_braking / 2)
      costs_.rules += RolloutTimes::step * speeding_rate * std::max(0.0, excess);
    const bool is_solid = ego.offset > lane.offset ? lane.has_solid_left : lane.has_solid_right;
    const auto is_here = [&](const Range& zone) { return zone.holds(ego.station); };
    if (const double in = share_in_oncoming_lane(ego); in > 0)
      costs_.rules += RolloutTimes::step * in * oncoming_rate *
                      (is_solid || std::ranges::any_of(scene_.reference.no_passing, is_here) ? no_passing_factor : 1);
  }

  /// Only the worst moment counts.
  void add_wedging(double share) {
    costs_.lane += stranded_price * std::max(0.0, share - wedged_);
    wedged_ = std::max(wedged_, share);
  }

  /// What is gained by that does not count.
  void add_passed_hold() {
    costs_.rules += scene_.is_goal_first() ? hold_price / 2 : hold_price;
    has_passed_hold_ = true;
  }

  /// `end` is the time at which the run does, if it does.
  void add_end(const LaneDriver& driver, double end) {
    if (std::isinf(end)) {
      add_cost_to_go(driver);
    } else {
      add_arrival(end);
    }
    if (driver.has_missed_turn()) costs_.lane += missed_turn_price;
  }

 private:
  /// The run ends early, but one that has passed a hold is charged as if it had waited to the end.
  void add_arrival(double time) {
    if (has_passed_hold_)
      costs_.progress += scene_.settings.weights.progress * (scene_.times.duration() - time + persistence);
  }

  /// From the driver's last state on.
  void add_cost_to_go(const LaneDriver& driver) {
    const FrenetState& ego = driver.state();
    const double way = driver.way_within(persistence);
    const double speed = scene_.reference.corridor->speed_at(ego.station);
    const double shortfall = has_passed_hold_ ? 1 : std::max(0.0, 1 - scene_.pace_of(ego));
    const double regain = square(shortfall) * speed / (2 * scene_.style.acceleration);
    // At the route's speeds all the way, or lingering in a slow bend would put a hold out of reach.
    const bool is_held_up = way < scene_.goal.station.low - ego.station;
    const double lost = is_held_up ? persistence - scene_.layout.time_between(ego.station, ego.station + way) : 0;
    costs_.progress += scene_.settings.weights.progress * std::max(regain, lost);
    const LaneSlot& lane = scene_.layout.at(ego.station).lane_at(ego.offset);
    costs_.lane += scene_.settings.weights.lane * lane.changes * (change_price + leisure * other_lane_rate);
    // This goes by where the ego is now, or hanging back would put it off.
    if (lane.changes >= first_lane_.changes && driver.may_change_from(ego.station))
      costs_.lane += stranded_price * std::min(1.0, square(urgency_of(first_lane_, scene_.start.station, speed)));
    const double in_oncoming = share_in_oncoming_lane(ego);
    costs_.rules += in_oncoming * std::lerp(unfinished_price.low, unfinished_price.high, shortfall);
    if (in_oncoming > 0 && !driver.can_finish_pass()) costs_.rules += hold_price;
  }

  /// At the route's speed. It is paid by the metre and stays below 1, so that it is no reason to stand.
  [[nodiscard]] double rate_in(const LaneSlot& lane, const FrenetState& ego) const {
    constexpr double most = 0.85;
    const bool undertakes = lane.toward == scene_.overtaking_side();
    const double urgency = urgency_of(lane, ego.station, scene_.reference.corridor->speed_at(ego.station));
    return std::min(most, lane.changes * other_lane_rate + (undertakes ? undertaking_rate : 0) + square(urgency));
  }

  /// It counts in full once half the body is there.
  [[nodiscard]] double share_in_oncoming_lane(const FrenetState& ego) const {
    if (!keeps_rules_) return 0;
    const Range& own = scene_.layout.at(ego.station).own;
    return std::clamp(1 + std::max(ego.offset - own.high, own.low - ego.offset) / scene_.body.half_width, 0.0, 1.0);
  }

  const LaneScene& scene_;
  ManoeuvreCosts& costs_;
  bool keeps_rules_;
  bool has_passed_hold_ = false;
  bool is_coming_down_ = true;
  double wedged_ = 0;
  const LaneSlot& first_lane_;
  const LaneSlot* lane_;  // that the ego was last in
};

}  // namespace

std::vector<NamedCost> ManoeuvreCosts::named() const {
  return {{"progress", progress}, {"risk", risk}, {"clearance", clearance}, {"imposed", imposed},
          {"comfort", comfort},   {"lane", lane}, {"rules", rules},         {"goal", goal}};
}

double urgency_of(const LaneSlot& lane, double station, double speed) {
  return lane.toward == 0 ? 0 : lane.changes * leisure * speed / std::max(lane.deadline - station, 1e-3);
}

LaneRollout roll_out(const LaneManoeuvre& manoeuvre, const LaneScene& scene, double bound) {
  const Reference& reference = scene.reference;
  LaneRollout rollout{manoeuvre};
  ManoeuvreCosts& costs = rollout.costs;
  costs.comfort = effort_price * (manoeuvre.effort - 1 + std::max(0.0, manoeuvre.pace - 1));
  costs.progress =
      dawdling_rate * std::max(0.0, 1 - manoeuvre.pace) * std::min(manoeuvre.until, scene.times.duration());
  rollout.states.reserve(scene.times.steps + 1);
  rollout.states.push_back(scene.start);
  LaneDriver driver(scene, manoeuvre);
  RideCosts ride(scene, costs);
  Encounters encounters(scene);
  GoalWatch goal(scene);
  double end = std::numeric_limits<double>::infinity();  // of the run
  bool was_past_hold = false;
  bool has_acted = false;
  for (int k = 1; k <= scene.times.steps; ++k) {
    const double time = k * RolloutTimes::step;
    driver.step();
    const FrenetState& ego = driver.state();
    const bool is_past_hold = reference.hold && ego.station + scene.body.nose > reference.hold->line;
    if (time < end + 1) encounters.add_step(k, ego, driver.aim(), costs);
    if (time < end) {
      ride.add_step(ego);
      ride.add_wedging(driver.wedged_share());
      if (is_past_hold && !was_past_hold && driver.is_bound_by_hold()) ride.add_passed_hold();
      const bool is_held = reference.hold && !is_past_hold && ego.speed < scene.style.walking_pace;
      goal.watch(time, rollout.states.back(), ego, is_held);
      if (goal.has_ended_run(time)) end = time;
      has_acted = driver.has_acted();
    }
    if (is_past_hold && !std::exchange(was_past_hold, true))
      rollout.passes_hold = !manoeuvre.heeds_hold || !driver.is_bound_by_hold();
    rollout.states.push_back(ego);
    if (costs.sum() > bound) return {manoeuvre};
  }
  if (manoeuvre.kind != LaneManoeuvre::Kind::keep && !has_acted) return {manoeuvre};
  ride.add_end(driver, end);
  costs.goal = scene.miss_price() * goal.miss(scene.times.duration(), driver.state());
  rollout.arrival = goal.nearest();
  return rollout;
}

}  // namespace riskway
