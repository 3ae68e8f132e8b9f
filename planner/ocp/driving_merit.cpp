// Ranks plans that no solver has seen, by the driving problem's objective.

#include <algorithm>
#include <cmath>

#include "planner/ocp/body_terms.hpp"
#include "planner/ocp/driving_ocp.hpp"

namespace riskway {

// A solver can push a plan off what it only grazes.
double DrivingOcp::wall_penalty(const PlanNode& node, const VehicleState& state) const {
  constexpr double grazing = 2;  // s a second
  constexpr double crashing = 1e4;
  const Surroundings& surroundings = scene_.reference.surroundings;
  const double speed = state.ground_speed();
  const Shape shape = vehicle_.footprint();
  const double gap = surroundings.nearest({state.pose, shape}, scene_.style.wanted_gap(speed)).gap;
  const double rate = 2 * scene_.objective.clearance.rate(node, gap, speed);
  if (gap > 0) return rate;
  const double depth = 0.2 * std::min(vehicle_.length, vehicle_.width);
  const Shape core{std::max(0.0, shape.half_length - depth), std::max(0.0, shape.half_width - depth),
                   std::max(0.0, shape.radius - depth)};
  return rate + (surroundings.nearest({state.pose, core}, 1e-6).gap > 0 ? grazing : crashing);
}

// No term is negative, so the sum may stop early. The quickest terms go first.
double DrivingOcp::merit(const Plan& plan, double comfort_share, double bound) const {
  constexpr double penalty = 5;
  const Trajectory trajectory = trajectory_of(plan);
  const double arrival = arrival_of(trajectory);
  double total = 0;
  std::vector<double> stations(trajectory.size(), scene_.reference.ego_station);
  for (int node = 1; node <= shape_.intervals && total <= bound; ++node) {
    const StageVector& variables = trajectory[node];
    const double station = stations[node] =
        scene_.reference.corridor->locate(scene_.origin + variables.head<2>(), stations[node - 1]).station;
    const BodyTerms<double> terms = with_body(variables, [&](const auto& body) {
      return route_terms(scene_, scene_.node(node, station), body, edge_margin_, share_before(arrival, node));
    });
    total += terms.cost() + comfort_share * comfort_cost(node - 1, trajectory[node - 1]);
    for (const double value : terms.road) total += penalty * std::max(0.0, std::abs(value) - 1);
    const double lateral = lateral_acceleration(vehicle_, plan.states[node]) / vehicle_.max_lateral_acceleration;
    if (!vehicle_.moves_sideways()) total += penalty * std::max(0.0, std::abs(lateral) - 1);
  }
  for (int node = 1; node <= shape_.intervals && total <= bound; ++node) {
    total += with_body(trajectory[node],
                       [&](const auto& body) { return risk_term(scene_, node, body, share_before(arrival, node)); });
  }
  for (int node = shape_.intervals; node > 0 && total <= bound && !scene_.reference.surroundings.empty(); --node)
    total += plan.step * wall_penalty(scene_.node(node, stations[node]), plan.states[node]);
  return total <= bound ? total : std::numeric_limits<double>::infinity();
}

}  // namespace riskway
