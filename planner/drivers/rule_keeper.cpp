#include "planner/drivers/rule_keeper.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "riskmap/math/jet.hpp"

namespace riskway {
namespace {

/// A driver who is stopping, and ends up this far past the place, stays there (m).
constexpr double overrun = 1;

double hard_braking_of(const Motorist& driver) { return driver.profile.hard_braking * driver.max_braking; }
double firm_braking_of(const Motorist& driver) {
  return std::min(driver.profile.firm_braking * driver.braking, hard_braking_of(driver));
}

/// In comfort if it can, and harder if it would not reach the line within the shortest usual yellow.
bool stops_at_yellow(const Motorist& driver, double line) {
  const double needed = driver.braking_for(line - driver.profile.brake_build_up * driver.self.speed);
  const bool is_in_time = line - driver.front() < driver.profile.shortest_yellow * driver.self.speed;
  return needed <= (is_in_time ? firm_braking_of(driver) : hard_braking_of(driver));
}

bool is_ignored(const Map& map, const Junction& junction, const Obedience& obeys,
                std::span<const SignalColour> signals) {
  if (!obeys.priority) return true;
  // One who runs a red light does not then stop for the cross traffic.
  return junction.line >= 0 && map.stop_lines[junction.line].rule == LineRule::signal && !obeys.signals &&
         says_stop(colour_at(signals, junction.line));
}

/// One who has decided to go needs more room to think again.
bool can_wait_at(const Motorist& driver, double entry, bool has_claim) {
  const double place = entry + (has_claim ? 0 : overrun);
  return driver.front() < place &&
         driver.braking_for(place) <= (has_claim ? firm_braking_of(driver) : hard_braking_of(driver));
}

struct JunctionObstruction {
  Obstruction all;
  const RuleMark* cause = nullptr;  // the conflict to wait for
};

JunctionObstruction obstruction_in(const Motorist& driver, const Junction& junction, const std::optional<double>& claim,
                                   const LaneTraffic& traffic) {
  Obstruction all;
  const RuleMark* cause = nullptr;
  for (const RuleMark& conflict : junction.conflicts) {
    if (claim && driver.front() > conflict.stations.low + overrun) continue;
    const auto [by_traffic, by_waiting, is_busy] = obstruction_at(driver, junction, conflict, claim, traffic);
    if ((by_traffic && !all.by_traffic) || (by_waiting && !claim && cause == nullptr)) cause = &conflict;
    all = {all.by_traffic || by_traffic, all.by_waiting || by_waiting, all.is_busy || is_busy};
  }
  return {all, cause};
}

/// A driver waits at its sign's line. At a signal it waits beyond the line, so that it can clear the junction at red.
double waiting_place(const Motorist& driver, const Junction& junction, bool is_full, const LaneTraffic& traffic) {
  const bool is_lit = colour_at(traffic.signals(), junction.line) != SignalColour::off;
  const bool waits_at_line = junction.line >= 0 && (is_full || !is_lit) && driver.front() < junction.line_station &&
                             driver.braking_for(junction.line_station) <= firm_braking_of(driver);
  return waits_at_line ? std::min(junction.line_station, junction.stations.low) : junction.stations.low;
}

}  // namespace

std::optional<Hold> nearer_of(const std::optional<Hold>& a, const std::optional<Hold>& b) {
  return !b || (a && a->station <= b->station) ? a : b;
}

RuleKeeper::Choice RuleKeeper::at_sign(const Motorist& driver, double line, Choice earlier) {
  constexpr double stopped = 0.05;   // m/s
  constexpr double near_line = 2.5;  // m
  const bool has_stopped = line - driver.front() < near_line && std::abs(driver.self.speed) < stopped;
  return has_stopped || earlier == Choice::go ? Choice::go : Choice::stop;
}

RuleKeeper::Choice RuleKeeper::at_signal(const Motorist& driver, double line, SignalColour colour, Choice earlier) {
  if (!says_stop(colour)) return Choice::none;
  if (colour == SignalColour::red && earlier != Choice::stop)
    return driver.braking_for(line) <= driver.max_braking ? Choice::stop : Choice::go;
  if (earlier != Choice::none) return earlier;
  return stops_at_yellow(driver, line) ? Choice::stop : Choice::go;
}

std::optional<Hold> RuleKeeper::at_lines(const Motorist& driver, const Obedience& obeys, const LaneTraffic& traffic,
                                         double sight) {
  const std::vector<RuleMark>& lines = driver.path_rules.lines;
  choices_.resize(lines.size());
  std::optional<Hold> hold;
  for (std::size_t k = 0; k < lines.size() && lines[k].stations.low < sight; ++k) {
    const double station = lines[k].stations.low;
    Choice& choice = choices_[k];
    if (station - driver.front() < (choice == Choice::stop ? -overrun : 0)) continue;
    const bool is_sign = traffic.map().stop_lines[lines[k].index].rule == LineRule::stop;
    const SignalColour colour = obeys.signals ? colour_at(traffic.signals(), lines[k].index) : SignalColour::off;
    choice =
        is_sign && obeys.stop_signs ? at_sign(driver, station, choice) : at_signal(driver, station, colour, choice);
    if (choice != Choice::stop || hold) continue;
    hold = {station, is_sign ? WaitReason::stop_sign : WaitReason::signal, lines[k].index};
  }
  return hold;
}

std::optional<Hold> RuleKeeper::at_crosswalks(const Motorist& driver, const LaneTraffic& traffic, double sight) {
  constexpr double room = 1;  // m more than before a line
  const std::vector<RuleMark>& crosswalks = driver.path_rules.crosswalks;
  const std::optional<std::size_t> last = std::exchange(crosswalk_, std::nullopt);
  for (std::size_t k = 0; k < crosswalks.size() && crosswalks[k].stations.low < sight; ++k) {
    const double edge = crosswalks[k].stations.low;
    const bool can_stop = last == k ? driver.front() < edge + overrun
                                    : driver.front() < edge && driver.braking_for(edge) <= hard_braking_of(driver);
    if (!can_stop || !is_someone_crossing(driver, crosswalks[k], traffic)) continue;
    crosswalk_ = k;
    return Hold{edge - room, WaitReason::crosswalk, crosswalks[k].index};
  }
  return std::nullopt;
}

bool RuleKeeper::has_waited(double time, const Motorist& driver, double patience) {
  if (!is_waiting(driver.self)) return false;
  is_waiting_ = true;
  waiting_since_ = waiting_since_.value_or(time);
  return time >= *waiting_since_ + patience;
}

std::optional<Hold> RuleKeeper::at_junction(double time, const Motorist& driver, std::size_t index,
                                            const LaneTraffic& traffic) {
  const Junction& junction = driver.path_rules.junctions[index];
  const double entry = junction.stations.low;
  const double front = driver.front();
  const auto held = std::ranges::find(claims_, index, &Claim::junction);
  std::optional<double> claim = held != claims_.end() ? std::optional(held->order) : std::nullopt;
  const auto decide = [&](double order) { claims_.push_back({index, claim.emplace(order + 1e-5 * (entry - front))}); };
  const auto withdraw = [&] { std::erase_if(claims_, [&](const Claim& own) { return own.junction >= index; }); };

  const std::vector<Occupant> ahead = traffic.on(
      driver.path_rules.path, {driver.station, junction.stations.high + 10 * driver.length()}, driver.self.id);
  const bool is_in_queue = std::ranges::any_of(
      ahead, [&](const Occupant& other) { return other.is_undecided && other.front() < entry + overrun; });
  const bool can_wait = can_wait_at(driver, entry, claim.has_value());
  if (is_in_queue) {
    withdraw();
    claim.reset();
  } else if (!claim && !can_wait) {
    constexpr double head_start = 100;  // s; one who has no choice goes before all who had
    decide(time - head_start);
  }

  const auto [all, cause] = obstruction_in(driver, junction, claim, traffic);
  if (claim && cause != nullptr && !can_wait) {
    if (driver.braking_for(cause->stations.low + overrun) > driver.max_braking) return std::nullopt;
    return Hold{cause->stations.low, WaitReason::priority, cause->index};
  }
  if (claim && cause == nullptr) return std::nullopt;

  const bool is_full = is_exit_blocked(driver, junction, ahead);
  const double place = waiting_place(driver, junction, is_full, traffic);
  const double patience = is_full ? driver.profile.patience_for_exit : driver.profile.patience_for_priority;
  if (all.by_traffic ||
      ((all.by_waiting || is_full) && (is_in_queue || all.is_busy || !has_waited(time, driver, patience)))) {
    withdraw();
    return Hold{place, WaitReason::priority, (cause != nullptr ? *cause : junction.conflicts.front()).index};
  }
  const double speed = driver.self.speed;
  if (!is_in_queue &&
      place - front < 3 * Hold::gap + driver.profile.decision_time * speed + square(speed) / (2 * driver.braking))
    decide(time);
  return std::nullopt;
}

std::optional<Hold> RuleKeeper::update(double time, const Motorist& driver, const Obedience& obeys,
                                       const LaneTraffic& traffic) {
  const double speed = std::max(driver.self.speed, driver.cruise_speed);
  const double sight =
      driver.front() + 3 * Hold::gap + driver.profile.sight_time * speed + square(speed) / (2 * driver.braking);
  std::optional<Hold> hold = at_lines(driver, obeys, traffic, sight);
  if (obeys.crosswalks) hold = nearer_of(hold, at_crosswalks(driver, traffic, sight));

  const std::vector<Junction>& junctions = driver.path_rules.junctions;
  std::erase_if(claims_, [&](const Claim& claim) {
    const Range& stations = junctions[claim.junction].stations;
    return stations.high < driver.rear() || (hold && hold->station < stations.low + 2 && driver.front() < stations.low);
  });
  is_waiting_ = false;
  for (std::size_t k = 0; k < junctions.size() && junctions[k].stations.low < sight; ++k) {
    if (hold && hold->station < junctions[k].stations.low + 2 && driver.front() < junctions[k].stations.low) break;
    if (junctions[k].stations.high < driver.rear() || is_ignored(traffic.map(), junctions[k], obeys, traffic.signals()))
      continue;
    hold = nearer_of(hold, at_junction(time, driver, k, traffic));
    // It decides on one junction after the other.
    if (std::ranges::count(claims_, k, &Claim::junction) == 0) break;
  }
  if (!is_waiting_) waiting_since_.reset();
  return hold;
}

}  // namespace riskway
