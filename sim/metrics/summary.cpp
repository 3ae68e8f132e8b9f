#include "sim/metrics/summary.hpp"

#include <algorithm>
#include <cmath>

#include "sim/metrics/score.hpp"

namespace riskway {

std::string Violation::in_words() const {
  constexpr std::array openings{"ran the red light '", "did not stop at '", "did not give way at '"};
  return openings.at(static_cast<std::size_t>(kind)) + id + "'";
}

std::int64_t Conduct::count(ViolationKind kind) const { return std::ranges::count(violations, kind, &Violation::kind); }

void Conduct::add(const Violation& violation) {
  constexpr double same_act = 2;  // s
  const bool is_known = std::ranges::any_of(violations, [&](const Violation& earlier) {
    return earlier.kind == violation.kind && std::abs(earlier.time - violation.time) < same_act;
  });
  if (!is_known) violations.push_back(violation);
}

void Conduct::impose(double braking, const std::string& id) {
  constexpr double hardest = 10;  // m/s^2; where there is no room at all, the formulas have no bound
  if (std::min(braking, hardest) <= imposed_braking) return;
  imposed_braking = std::min(braking, hardest);
  imposed_on = id;
}

void Ride::add(const VehicleState& ego, const Sway& sway, double elapsed) {
  if (ego.side_speed == 0) {
    distance += std::abs(ego.speed - sway.acceleration * elapsed / 2) * elapsed;
  } else if (elapsed > 0) {
    distance += (ego.pose.position - final_pose.position).norm();
  }
  min_speed = std::min(min_speed, ego.speed);
  max_speed = std::max(max_speed, ego.speed);
  final_speed = ego.speed;
  final_pose = ego.pose;
  max_acceleration = std::max(max_acceleration, sway.acceleration);
  max_braking = std::max(max_braking, -sway.acceleration);
  max_lateral_acceleration = std::max(max_lateral_acceleration, std::abs(sway.lateral_acceleration));
  max_yaw_rate = std::max(max_yaw_rate, std::abs(sway.yaw_rate));
  duration += elapsed;
  while (static_cast<double>(comfort_samples.size()) * ComfortSample::spacing <= duration + 1e-6) {
    comfort_samples.push_back({ego.pose.heading, sway.acceleration, sway.lateral_acceleration});
  }
}

bool Ride::is_comfortable() const { return Comfort::of(comfort_samples).excesses().empty(); }

double percentile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto count = static_cast<std::ptrdiff_t>(std::ceil(share * static_cast<double>(values.size())));
  const auto place = values.begin() + std::clamp<std::ptrdiff_t>(count - 1, 0, std::ssize(values) - 1);
  std::ranges::nth_element(values, place);
  return *place;
}

std::vector<Metric> metrics_of(const Summary& summary) {
  const Ride& ride = summary.ride;
  const Timing& timing = summary.timing;
  const Comfort comfort = Comfort::of(ride.comfort_samples);
  std::vector<Metric> metrics{
      {"format", std::int64_t{summary_format}},
      {"scenario", summary.scenario},
      {"seed", summary.seed},
      {"outcome", std::string(name_of(summary.outcome))},
      {"time", summary.time},
      {"min_clearance", ride.min_clearance},
      {"nearest_actor", ride.nearest_actor},
      {"min_ttc", ride.min_ttc},
      {"impact_speed", ride.impact_speed},
      {"at_fault", ride.at_fault},
      {"accumulated_risk", summary.accumulated_risk},
      {"max_plan_risk", summary.max_plan_risk},
      {"mean_plan_risk", summary.mean_plan_risk},
      {"max_hidden_risk", summary.max_hidden_risk},
      {"budget_breaches", summary.budget_breaches},
      {"budget_spent", summary.budget_spent},
      {"distance", ride.distance},
      {"progress", ride.progress},
      {"no_route", summary.no_route},
      {"final_x", ride.final_pose.position.x()},
      {"final_y", ride.final_pose.position.y()},
      {"final_heading", wrap_angle(ride.final_pose.heading)},
      {"min_speed", ride.min_speed},
      {"max_speed", ride.max_speed},
      {"final_speed", ride.final_speed},
      {"max_acceleration", ride.max_acceleration},
      {"max_braking", ride.max_braking},
      {"max_lateral_acceleration", ride.max_lateral_acceleration},
      {"max_yaw_rate", ride.max_yaw_rate},
      {"max_jerk", ride.max_jerk},
      {"comfortable", comfort.excesses().empty()},
      {"comfort.acceleration", comfort.acceleration},
      {"comfort.braking", comfort.braking},
      {"comfort.lateral_acceleration", comfort.lateral_acceleration},
      {"comfort.yaw_rate", comfort.yaw_rate},
      {"comfort.yaw_acceleration", comfort.yaw_acceleration},
      {"comfort.jerk", comfort.jerk},
      {"comfort.jerk_magnitude", comfort.jerk_magnitude},
      {"score", score_of(summary)},
      {"red_lights_run", ride.conduct.count(ViolationKind::red_light)},
      {"stops_missed", ride.conduct.count(ViolationKind::missed_stop)},
      {"yields_missed", ride.conduct.count(ViolationKind::missed_yield)},
      {"speeding_time", ride.conduct.speeding_time},
      {"wrong_way_time", ride.conduct.wrong_way_time},
      {"lane_departure_time", ride.conduct.lane_departure_time},
      {"imposed_braking", ride.conduct.imposed_braking},
      {"min_time_gap", ride.criticality.min_time_gap},
      {"min_pet", ride.criticality.min_pet},
      {"max_drac", ride.criticality.max_drac},
      {"rss_violation_time", ride.criticality.rss_violation_time},
      {"min_person_clearance", ride.criticality.min_person_clearance},
      {"personal_space_time", ride.criticality.personal_space_time},
      {"injury_risk", ride.criticality.injury_risk},
      {"time_loss", ride.pace.time_loss},
      {"run_risk", summary.run_risk.probability},
      {"run_harm", summary.run_risk.harm},
      {"run_risk_at_rest", summary.run_risk.at_rest},
      {"events", std::int64_t{std::ssize(summary.happenings)}},
      {"cycles", summary.cycles},
      {"fallbacks", summary.fallbacks},
      {"solves", summary.solves},
      {"failed_solves", summary.failed_solves},
      {"solver_iterations", summary.solver_iterations},
      {"vector_target", summary.vector_target},
      {"timing.cycle_ms_median", timing.cycle_ms_median},
      {"timing.cycle_ms_p99", timing.cycle_ms_p99},
      {"timing.predict_s", timing.phases.predict},
      {"timing.fit_s", timing.phases.fit},
      {"timing.solve_s", timing.phases.solve},
      {"timing.plan_s", timing.phases.plan},
      {"timing.audit_s", timing.phases.audit},
      {"timing.wall_s", timing.wall},
      {"timing.real_time_factor", summary.real_time_factor()},
  };
  if (const std::optional<RecordedRide>& recorded = summary.recorded) {
    metrics.insert(std::ranges::find(metrics, "events", &Metric::key),
                   {{"recorded_time", recorded->time},
                    {"recorded_distance", recorded->distance},
                    {"recorded_min_clearance", recorded->min_clearance},
                    {"time_ratio", summary.outcome == Outcome::goal ? summary.time / recorded->time
                                                                    : std::numeric_limits<double>::infinity()},
                    {"max_deviation", recorded->max_deviation}});
  }
  return metrics;
}

}  // namespace riskway
