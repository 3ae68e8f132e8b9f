#include "planner/safety/plan_check.hpp"

#include <algorithm>
#include <cmath>

#include "planner/geometry/road_patch.hpp"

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

/// Conservative advancement: while the gap is g and can shrink by at most c an interval, a share g / c is safe.
bool touch(const Passage& a, const Passage& b) {
  constexpr double least_share = 1e-3;
  const Eigen::Vector2d start = a.from.position - b.from.position;
  const double closing = (a.to.position - b.to.position - start).norm() + a.swing() + b.swing();
  if (start.norm() > closing + a.shape.reach() + b.shape.reach()) return false;
  for (double share = 0; share <= 1;) {
    const double gap = clearance(a.at(share), b.at(share));
    if (gap == 0) return true;
    share += std::max(gap / closing, least_share);
  }
  return false;
}

bool leaves(const Road& road, const Passage& ego) {
  const double travel = (ego.to.position - ego.from.position).norm() + ego.swing();
  const RoadPatch patch(road, ego.from.position, travel + ego.shape.reach());
  const int poses = 1 + static_cast<int>(2 * travel / ego.shape.length());
  for (int k = 1; k <= poses; ++k) {
    if (!patch.contains(ego.at(static_cast<double>(k) / poses))) return true;
  }
  return false;
}

std::string within(double seconds) {
  const long tenths = std::lround(10 * seconds);
  return " within " + std::to_string(tenths / 10) + "." + std::to_string(tenths % 10) + " s";
}

}  // namespace

std::string objection_to(const Plan& plan, double duration, const Task& task, std::span<const Prediction> predictions,
                         const std::function<bool(const Prediction&)>& is_excused) {
  for (std::size_t k = 0; k < plan.controls.size() && static_cast<double>(k) * plan.step < duration; ++k) {
    const double end = static_cast<double>(k + 1) * plan.step;
    const Passage ego{plan.states[k].pose, plan.states[k + 1].pose, task.vehicle.footprint()};
    if (!ego.to.position.allFinite()) return "is not finite";
    if (task.road && leaves(*task.road, ego)) return std::string(leaves_the_road) + within(end);
    for (const Prediction& prediction : predictions) {
      if (prediction.manoeuvres.empty()) continue;
      const IntensityMap& likeliest = prediction.likeliest().map;
      const Passage actor{likeliest.pose_at(end - plan.step), likeliest.pose_at(end), prediction.shape};
      if (touch(ego, actor) && !(is_excused && is_excused(prediction)))
        return "touches '" + prediction.actor_id + "'" + within(end);
    }
  }
  return {};
}

}  // namespace riskway
