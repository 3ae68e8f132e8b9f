#pragma once

#include <optional>
#include <vector>

#include "planner/drivers/giving_way.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/settings.hpp"

namespace riskway {

/// A place that a rule does not let a driver pass at this moment.
struct Hold {
  /// m before it that a driver aims to stop
  static constexpr double gap = 1;

  double station = 0;  ///< on the path
  WaitReason reason = WaitReason::signal;
  int index = 0;  ///< of the stop line, crosswalk or conflict
};

std::optional<Hold> nearer_of(const std::optional<Hold>& a, const std::optional<Hold>& b);

/// Tells one driver, the ego or an actor, where it has to wait. It remembers what the driver has decided: whether to
/// stop at a yellow light, that it has stopped at a sign, and to go through a junction.
class RuleKeeper {
 public:
  /// The nearest hold. Call it in order of time, with the same path.
  std::optional<Hold> update(double time, const Motorist& driver, const Obedience& obeys, const LaneTraffic& traffic);

  [[nodiscard]] const std::vector<Claim>& claims() const { return claims_; }

 private:
  /// What has been decided at a line of the path.
  enum class Choice : std::uint8_t { none, stop, go };

  static Choice at_sign(const Motorist& driver, double line, Choice earlier);
  static Choice at_signal(const Motorist& driver, double line, SignalColour colour, Choice earlier);
  std::optional<Hold> at_lines(const Motorist& driver, const Obedience& obeys, const LaneTraffic& traffic,
                               double sight);
  std::optional<Hold> at_crosswalks(const Motorist& driver, const LaneTraffic& traffic, double sight);
  std::optional<Hold> at_junction(double time, const Motorist& driver, std::size_t index, const LaneTraffic& traffic);
  /// Whether the driver has waited for `patience` with nothing but standing vehicles in its way.
  bool has_waited(double time, const Motorist& driver, double patience);

  std::vector<Choice> choices_;
  std::vector<Claim> claims_;
  std::optional<std::size_t> crosswalk_;  // the one that it is stopping for
  std::optional<double> waiting_since_;
  bool is_waiting_ = false;  // in this update
};

}  // namespace riskway
