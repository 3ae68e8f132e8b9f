#include "planner/safety/plan_check.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/sweep.hpp"
#include "planner/map/road_patch.hpp"
#include "planner/model/arrival.hpp"
#include "planner/reference/traffic.hpp"

namespace riskway {
namespace {

/// Where the mover is at the two ends of an interval. It goes from one to the other at a steady rate.
struct Passage {
  Pose from;
  Pose to;
  Shape shape;

  [[nodiscard]] Footprint at(double share) const { return {interpolate(from, to, share), shape}; }
  [[nodiscard]] double swing() const { return std::abs(wrap_angle(to.heading - from.heading)) * shape.reach(); }
};

double relative_travel(const Passage& a, const Passage& b) {
  return ((a.to.position - a.from.position) - (b.to.position - b.from.position)).norm();
}

bool touch(const Passage& a, const Passage& b) {
  constexpr double least_share = 1e-3;
  const Eigen::Vector2d start = a.from.position - b.from.position;
  const double closing = relative_travel(a, b) + a.swing() + b.swing();
  if (start.norm() > closing + a.shape.reach() + b.shape.reach()) return false;
  const auto gap_at = [&](double share) { return clearance(a.at(share), b.at(share)); };
  return first_contact({0, 1}, closing, least_share, gap_at).has_value();
}

bool leaves(const Route& route, const Passage& ego) {
  const double travel = (ego.to.position - ego.from.position).norm() + ego.swing();
  const RoadPatch patch(route, ego.from.position, travel + ego.shape.reach());
  // A map's edge has corners and islands, where a band's is smooth.
  const int poses = 1 + static_cast<int>((route.map ? 8 : 2) * travel / ego.shape.length());
  for (int k = 1; k <= poses; ++k) {
    if (!patch.contains(ego.at(static_cast<double>(k) / poses))) return true;
  }
  return false;
}

/// The id of the first thing that stands in the way.
std::optional<std::string_view> obstacle_on(const Surroundings& surroundings, const Passage& ego, double least_gap) {
  constexpr double least_share = 1e-2;
  const double travel = (ego.to.position - ego.from.position).norm() + ego.swing() + 1e-6;
  Surroundings::Nearest nearest;
  const auto gap_at = [&](double share) {
    nearest = surroundings.nearest(ego.at(share), 2 * travel + least_gap);
    return nearest.gap - least_gap;
  };
  return first_contact({0, 1}, travel, least_share, gap_at) ? std::optional(nearest.id) : std::nullopt;
}

std::string within(double time) {
  const long tenths = std::lround(10 * time);
  return " within " + std::to_string(tenths / 10) + "." + std::to_string(tenths % 10) + " s";
}

std::string touches(std::string_view id, double time) { return "touches '" + std::string(id) + "'" + within(time); }

}  // namespace

std::optional<Objection> check_plan(const Plan& plan, double duration, const Task& task,
                                    const Surroundings& surroundings, std::span<const Prediction> predictions,
                                    double least_gap) {
  const Surroundings standing{surroundings.fixed, surroundings.standing};
  for (std::size_t k = 0; k < plan.controls.size(); ++k) {
    const double end = static_cast<double>(k + 1) * plan.step;
    const Passage ego{plan.states[k].pose, plan.states[k + 1].pose, task.vehicle.footprint()};
    if (!ego.to.position.allFinite()) return Objection{Objection::Kind::not_finite, "is not finite"};
    if (const auto id = obstacle_on(standing, ego, least_gap))
      return Objection{Objection::Kind::touches_obstacle, touches(*id, end)};
    if (end - plan.step >= duration) continue;
    if (task.route && leaves(*task.route, ego))
      return Objection{Objection::Kind::leaves_road, "leaves the road" + within(end)};
    for (const Prediction& prediction : predictions) {
      if (prediction.manoeuvres.empty()) continue;
      const IntensityMap& likeliest = prediction.likeliest().map;
      const Passage actor{likeliest.pose_at(end - plan.step), likeliest.pose_at(end), prediction.shape};
      if (touch(ego, actor) && !is_follower(prediction, task, plan.states.front()))
        return Objection{Objection::Kind::touches_actor, touches(prediction.actor_id, end),
                         relative_travel(ego, actor) / plan.step};
    }
  }
  return {};
}

std::optional<Objection> check_plan(const Plan& plan, const DrivingScene& scene,
                                    std::span<const Prediction> predictions) {
  const double stopping_time = scene.ego.ground_speed() / scene.task.vehicle.max_braking;
  double duration =
      std::min(stopping_time + 1 + scene.settings.period, plan.step * static_cast<double>(plan.controls.size()));
  // The run ends where this plan reaches the goal, and a map of lanes may end right after that.
  const Reference& reference = scene.reference;
  const Task& task = scene.task;
  if (reference.window || reference.ends_at_speed ||
      (task.route && task.route->map && reference.target && reference.target->is_last)) {
    duration = time_to_goal(plan, task, reference.time, duration, static_cast<int>(task.goal.via.size()));
  }
  return check_plan(plan, duration, scene.task, scene.reference.surroundings, predictions,
                    Reference::checked_share * std::min(reference.least_gap, scene.style.least_gap));
}

}  // namespace riskway
