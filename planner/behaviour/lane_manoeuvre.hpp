#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <string>

namespace riskway {

/// A manoeuvre along lanes, as the settings of a closed-loop driver. By default it keeps its lane at the route's
/// speeds. Times are in seconds from now.
struct LaneManoeuvre {
  /// A pass goes round whatever is slower in the lane, by as much as that takes, and returns.
  enum class Kind : std::uint8_t { keep, change_left, change_right, pass_left, pass_right };
  static constexpr int kinds = 5;
  static constexpr double never = std::numeric_limits<double>::infinity();

  Kind kind = Kind::keep;
  double start = 0;        ///< of the change or the pass, at the earliest
  double back = never;     ///< after a change, from when it changes on toward the goal's lane
  double pace = 1;         ///< times the route's speed
  double until = 0;        ///< when that pace ends
  double effort = 1;       ///< times the usual accelerations, with as much less headway
  bool gives_way = true;   ///< to those who are about to come into its line, or only may
  bool heeds_hold = true;  ///< whether it stops where a rule says so

  [[nodiscard]] bool changes_lanes() const { return kind == Kind::change_left || kind == Kind::change_right; }
  [[nodiscard]] bool passes() const { return kind == Kind::pass_left || kind == Kind::pass_right; }
  /// 1 left, -1 right.
  [[nodiscard]] int side() const { return std::array{0, 1, -1, 1, -1}.at(static_cast<std::size_t>(kind)); }

  /// What is left of it after `time`.
  [[nodiscard]] LaneManoeuvre after(double time) const;
  [[nodiscard]] std::string name() const;
};

}  // namespace riskway
