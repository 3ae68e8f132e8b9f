#include <cmath>
#include <stdexcept>

#include "planner/audit/auditor.hpp"
#include "planner/base/limits.hpp"

namespace riskway {

// The poses become a plan of a vehicle that turns on the spot, in steps so short that sliding sideways does not show.
Audit Auditor::audit_poses(std::span<const Pose> poses, double step, const Observation& observation,
                           std::span<const Prediction> predictions, std::string_view draw, int samples) const {
  constexpr double parts = 32;  // of a step of the horizon
  const bool has_step = step >= 1e-3 && step <= 1e3;
  if (poses.size() < 2 || !has_step)
    throw std::invalid_argument("a trajectory needs two poses or more, and a step from 0.001 to 1000 s");
  for (std::size_t k = 0; k < poses.size(); ++k) {
    const bool is_finite = (poses[k].position.array().abs() <= max_coordinate).all() && std::isfinite(poses[k].heading);
    if (!is_finite || (k > 0 && (poses[k].position - poses[k - 1].position).norm() > max_speed * step))
      throw std::invalid_argument("pose " + std::to_string(k) +
                                  " is not finite, too far out, or too far from the one before");
  }
  const auto last = static_cast<double>(poses.size() - 1);
  const double duration = std::min(step * last, setup_.horizon.duration);
  const int count = static_cast<int>(std::ceil(parts * duration / setup_.horizon.step()));
  Plan plan{duration / count, {}, std::vector<Control>(count)};
  for (int k = 0; k <= count; ++k) {
    const double place = k * plan.step / step;
    const auto before = static_cast<std::size_t>(std::min(place + 1e-9, last - 1));
    const Pose& from = poses[before];
    const Pose& to = poses[before + 1];
    Pose pose = interpolate(from, to, place - static_cast<double>(before));
    if (k > 0)
      pose.heading = plan.states.back().pose.heading + wrap_angle(pose.heading - plan.states.back().pose.heading);
    const Eigen::Vector2d velocity = (to.position - from.position) / step;
    plan.states.push_back({pose, std::copysign(velocity.norm(), velocity.dot(unit_vector(pose.heading))),
                           wrap_angle(to.heading - from.heading) / step});
  }
  PredictionSetup setup = setup_;
  setup.task.vehicle.drive = Drive::differential;
  return Auditor(std::move(setup)).audit(plan, observation, predictions, draw, samples);
}

}  // namespace riskway
