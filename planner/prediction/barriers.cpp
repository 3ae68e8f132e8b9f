#include "planner/prediction/barriers.hpp"

#include <algorithm>

#include "planner/prediction/particle_kernel.hpp"

namespace riskway {

void Barriers::start(const Bounds& bounds) {
  bounds_ = bounds;
  gathered_radius_ = 0;
  gathered_.clear();
}

void Barriers::gather(double radius) {
  gathered_radius_ = radius;
  edges_.clear();
  if (bounds_.walls != nullptr) bounds_.walls->append_near(bounds_.frame.position, radius, edges_);
  if (bounds_.kerb) edges_.push_back(*bounds_.kerb);
  const Eigen::Matrix2d to_local = bounds_.frame.rotation().transpose();
  gathered_.clear();
  for (const Edge& edge : edges_) {
    const Eigen::Vector2f from = (to_local * (edge.from - bounds_.frame.position)).cast<float>();
    const Eigen::Vector2f span = (to_local * (edge.to - edge.from)).cast<float>();
    gathered_.push_back({from.x(), from.y(), span.x(), span.y(), static_cast<float>(edge.radius)});
  }
}

float Barriers::deflect(const SampleSteps& steps, double duration) {
  constexpr double foresight = 0.6;  // s before a wall at which someone begins to turn
  const auto ease = static_cast<float>(std::min(1.0, duration / foresight));
  const auto radius = static_cast<float>(bounds_.radius);
  const auto array = [&](const float* values) {
    return Eigen::Map<const Eigen::ArrayXf>(values, static_cast<Eigen::Index>(steps.count));
  };
  const auto x = array(steps.from_x);
  const auto y = array(steps.from_y);
  const float longest = std::sqrt(((array(steps.to_x) - x).square() + (array(steps.to_y) - y).square()).maxCoeff());
  const float reach = radius + longest / ease;
  const Eigen::AlignedBox2f box(Eigen::Vector2f(x.minCoeff() - reach, y.minCoeff() - reach),
                                Eigen::Vector2f(x.maxCoeff() + reach, y.maxCoeff() + reach));
  if (const double needed = box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).norm(); needed > gathered_radius_)
    gather(2 * needed);
  near_.clear();
  std::ranges::copy_if(gathered_, std::back_inserter(near_), [&](const Barrier& barrier) {
    const Eigen::Vector2f from(barrier.x, barrier.y);
    const auto own = Eigen::AlignedBox2f(from).extend(from + Eigen::Vector2f(barrier.span_x, barrier.span_y));
    return box.squaredExteriorDistance(own) <= barrier.radius * barrier.radius;
  });
  return near_.empty() ? 0 : deflect_steps(near_, radius, ease, steps);
}

Eigen::Vector2d Barriers::deflect(const Eigen::Vector2d& from, const Eigen::Vector2d& to, double duration) {
  if (bounds_.empty()) return to;
  Eigen::Matrix<float, particle_block, 4> block;
  block.rowwise() = (Eigen::RowVector4d() << from.transpose(), to.transpose()).finished().cast<float>();
  const float change = deflect({particle_block, &block(0, 0), &block(0, 1), &block(0, 2), &block(0, 3)}, duration);
  return change > 0 ? Eigen::Vector2d(block(0, 2), block(0, 3)) : to;
}

}  // namespace riskway
