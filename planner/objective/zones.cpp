#include "planner/objective/zones.hpp"

namespace riskway {

KeepOutZone margin_zone(const Prediction& prediction, int node, const Shape& shape, double margin) {
  const IntensityMap& map = prediction.likeliest().map;
  const Pose& pose = map.slices.at(node).pose;
  return {pose.position, unit_vector(pose.heading), map.velocity_at_slice(node),
          Eigen::Array2d(shape.half_length, shape.half_width), Eigen::Array2d::Constant(shape.radius + margin)};
}

void Zones::reset(const Horizon& horizon, std::span<const Eigen::Vector2d> disks) {
  step_ = horizon.step();
  disks_.assign(disks.begin(), disks.end());
  zones_.resize(horizon.nodes());
  for (std::vector<KeepOutZone>& zones : zones_) zones.clear();
}

// The last variable is a turn from the body's heading.
template <class T>
T Zones::intrusion(int node, const BodyMotion& body, const std::array<T, 5>& variables) const {
  const auto& [x, y, speed_x, speed_y, turn] = variables;
  T total{};
  for (const KeepOutZone& zone : zones_[node]) {
    if (!zone.is_near(body.centre, disks_.front().norm(), body.velocity, step_)) continue;
    for (const Eigen::Vector2d& disk : disks_) {
      const Eigen::Vector2d arm = disk.x() * body.axis + disk.y() * turned_left(body.axis);
      if (!zone.is_near(body.centre + arm, 0, body.velocity, step_)) continue;
      total +=
          zone.intrusion<T>({x + chain(turn, arm.x(), -arm.y(), -arm.x()), y + chain(turn, arm.y(), arm.x(), -arm.y())},
                            {speed_x, speed_y}, step_);
    }
  }
  return total / static_cast<double>(disks_.size());
}

double Zones::intrusion(int node, const BodyMotion& body) const {
  return intrusion<double>(node, body, {body.centre.x(), body.centre.y(), body.velocity.x(), body.velocity.y(), 0});
}

BodyJet Zones::intrusion_jet(int node, const BodyMotion& body) const {
  if (intrusion(node, body) == 0) return {};
  return intrusion<BodyJet>(
      node, body,
      {BodyJet::variable(body.centre.x(), 0), BodyJet::variable(body.centre.y(), 1),
       BodyJet::variable(body.velocity.x(), 2), BodyJet::variable(body.velocity.y(), 3), BodyJet::variable(0, 4)});
}

}  // namespace riskway
