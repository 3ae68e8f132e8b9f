#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "planner/model/phase_times.hpp"
#include "planner/model/plan.hpp"
#include "planner/model/vehicle.hpp"
#include "sim/scenario/expectation.hpp"

namespace riskway {

inline constexpr int summary_format = 1;

enum class Outcome : std::uint8_t { goal, collision, off_road, timeout };
inline constexpr std::array<std::string_view, 4> outcome_names{"goal", "collision", "off_road", "timeout"};
inline std::string_view name_of(Outcome outcome) { return outcome_names.at(static_cast<std::size_t>(outcome)); }

/// The accelerations, yaw rate and side slip of the ego's body.
struct Sway {
  double acceleration = 0;  ///< m/s^2
  double lateral_acceleration = 0;
  double yaw_rate = 0;    ///< rad/s
  double side_speed = 0;  ///< m/s of the centre, to the left
};

/// The ego's motion at one of the times at which its comfort is judged.
struct ComfortSample {
  static constexpr double spacing = 0.1;  ///< s

  double heading = 0;
  double acceleration = 0;
  double lateral_acceleration = 0;
};

/// The extremes that nuPlan bounds, after its filters. SI units.
struct Comfort {
  double acceleration = 0;
  double braking = 0;
  double lateral_acceleration = 0;
  double yaw_rate = 0;
  double yaw_acceleration = 0;
  double jerk = 0;  ///< along the heading
  double jerk_magnitude = 0;

  static Comfort of(std::span<const ComfortSample> samples);

  /// The names of those that are beyond their bounds.
  [[nodiscard]] std::vector<std::string_view> excesses() const;
};

enum class ViolationKind : std::uint8_t { red_light, missed_stop, missed_yield };
inline constexpr std::array<std::string_view, 3> violation_names{"red_light", "missed_stop", "missed_yield"};
/// The summary's keys for their counts.
inline constexpr std::array<std::string_view, 3> violation_counts{"red_lights_run", "stops_missed", "yields_missed"};

struct Violation {
  ViolationKind kind = ViolationKind::red_light;
  std::string id;  ///< of the stop line, the crosswalk, or the lane that had priority
  double time = 0;

  [[nodiscard]] std::string in_words() const;
};

/// How the ego kept the rules of the road, and what else the score needs. SI units.
struct Conduct {
  std::vector<Violation> violations;  ///< in order of time
  double speeding_time = 0;
  double speeding_distance = 0;  ///< the integral of the speed over the limit
  double wrong_way_time = 0;
  double wrong_way_in_a_second = 0;  ///< the most metres, with nothing to pass
  bool has_had_close_call = false;   ///< a short time to a collision that would have been its fault
  bool has_touched_object = false;   ///< rather than a road user
  double lane_departure_time = 0;
  double imposed_braking = 0;
  std::string imposed_on{};
  double own_time_gap = std::numeric_limits<double>::infinity();  ///< the least that was the ego's doing
  double passing_share = 1;  ///< the least gap to someone unprotected, as a share of what the ego's speed called for

  [[nodiscard]] std::int64_t count(ViolationKind kind) const;
  /// What comes within moments of the same kind is the same act, as where a lane has two lights.
  void add(const Violation& violation);
  void impose(double braking, const std::string& id);
};

/// How near to an accident the ego came, whoever was to blame. SI units.
struct Criticality {
  double min_time_gap = std::numeric_limits<double>::infinity();
  double min_pet = std::numeric_limits<double>::infinity();
  double max_drac = 0;
  double rss_violation_time = 0;
  double min_person_clearance = std::numeric_limits<double>::infinity();
  double personal_space_time = 0;
  double injury_risk = 0;
};

/// How the ego got on, against a driver who slows down only for a reason.
struct Pace {
  double share = 1;                    ///< of that driver's way, that it gained
  double time_loss = 0;                ///< s
  std::optional<double> stalled_at{};  ///< when it first stood with nothing in its way, or else crept at a stop trigger
  bool has_overrun = false;            ///< whether it drives on, well past where it has to stop
};

/// How the ego really moved, also between cycles. SI units.
struct Ride {
  double min_clearance = std::numeric_limits<double>::infinity();  ///< infinite if nothing was ever there
  std::string nearest_actor;                                       ///< or fixed obstacle, that came that near
  double min_ttc = std::numeric_limits<double>::infinity();
  double impact_speed = 0;  ///< relative to the actor touched
  bool at_fault = false;
  double distance = 0;
  double progress = 0;
  double min_speed = std::numeric_limits<double>::infinity();
  double max_speed = -std::numeric_limits<double>::infinity();
  double final_speed = 0;
  double max_acceleration = 0;
  double max_braking = 0;
  double max_lateral_acceleration = 0;
  double max_yaw_rate = 0;
  double max_jerk = 0;
  std::vector<VehicleState> steps;  ///< at each time step of a goal with windows
  double duration = 0;
  std::vector<ComfortSample> comfort_samples{};
  Pose final_pose{};
  bool has_met_actors = false;  ///< whether any was ever present
  Conduct conduct{};
  Criticality criticality{};
  Pace pace{};

  /// Adds the state that the ego has come to in the last `elapsed` seconds.
  void add(const VehicleState& ego, const Sway& sway, double elapsed);

  [[nodiscard]] bool is_comfortable() const;
};

/// An event that took place.
struct Happening {
  std::string event;
  double time = 0;
};

struct Timing {
  double cycle_ms_median = 0;
  double cycle_ms_p99 = 0;
  PhaseTimes phases;
  double wall = 0;  ///< s; the whole run, with the simulation and whatever reads its records
};

/// A key of the summary whose value says less than it seems to.
struct Unmeasured {
  std::string key;
  std::string reason;
  bool is_missing = false;  ///< if so no expectation on it holds; otherwise one that does gets a warning
};

/// How the recorded road user did whose place the ego has, up to the goal.
struct RecordedRide {
  double time = 0;
  double distance = 0;
  double min_clearance = std::numeric_limits<double>::infinity();
  double max_deviation = 0;  ///< m of the ego from it, at the same time
};

struct Summary {
  std::string scenario;
  std::int64_t seed = 0;
  Outcome outcome = Outcome::timeout;
  double time = 0;  ///< simulated seconds
  Ride ride;
  double accumulated_risk = 0;  ///< the expected encounters in the first second of each plan, integrated over time
  double max_plan_risk = 0;     ///< the audited probability that a plan touches anyone, over the cycles
  double mean_plan_risk = 0;
  std::int64_t budget_breaches = 0;
  std::vector<Happening> happenings;
  std::vector<std::pair<std::string, double>> parameters;
  std::int64_t cycles = 0;
  std::int64_t fallbacks = 0;
  std::int64_t solves = 0;
  std::int64_t failed_solves = 0;
  std::int64_t solver_iterations = 0;
  std::string vector_target;
  Timing timing;
  std::vector<std::string> unmet;  ///< the expectations that do not hold, in words
  std::vector<Unmeasured> unmeasured{};
  std::vector<std::string> warnings{};  ///< why a pass may mean little
  std::string no_route{};               ///< why the planner had no route in the last cycle; empty if it had one
  double max_hidden_risk = 0;           ///< as `max_plan_risk`, of someone hidden
  double budget_spent = 0;              ///< of `planner.run_budget`
  RunRisk run_risk{};
  std::optional<RecordedRide> recorded{};

  [[nodiscard]] bool passed() const { return unmet.empty(); }
  [[nodiscard]] double real_time_factor() const { return timing.wall > 0 ? time / timing.wall : 0; }
};

/// The smallest of the values that at least `share` of them do not exceed; 0 if there are none.
double percentile(std::vector<double> values, double share);

/// One value of a run's summary, under its dotted key.
struct Metric {
  std::string key;
  MetricValue value;
};

/// The values that expectations can name, under their keys in summary.json.
std::vector<Metric> metrics_of(const Summary& summary);

}  // namespace riskway
