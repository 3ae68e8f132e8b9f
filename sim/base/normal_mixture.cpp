#include "sim/base/normal_mixture.hpp"

#include <algorithm>
#include <cmath>

#include "planner/base/random.hpp"

namespace riskway {

NormalMixture::Draw NormalMixture::draw(std::uint64_t seed) const {
  ShortStream stream(seed, "importance sampling", "");
  std::size_t k = 0;
  for (double share = draw_uniform(stream); k + 1 < components.size() && share > components[k].weight; ++k)
    share -= components[k].weight;
  const NormalComponent& component = components.at(k);
  Eigen::VectorXd step(component.mean.size());
  std::ranges::generate(step, [&] { return normal_quantile(draw_uniform(stream)); });
  Eigen::VectorXd point = component.mean + component.deviation * step;
  for (Eigen::Index axis = 0; axis < component.axes.cols(); ++axis) {
    point += (component.axis_deviations[axis] - component.deviation) * component.axes.col(axis).dot(step) *
             component.axes.col(axis);
  }
  return {point, k == 0};
}

double NormalMixture::density_ratio(const Eigen::VectorXd& point) const {
  double ratio = 0;
  for (const auto& [weight, mean, deviation, axes, axis_deviations] : components) {
    const auto offset = point - mean;
    double squares = offset.squaredNorm() / (deviation * deviation);
    double log_volume = static_cast<double>(point.size()) * std::log(deviation);
    for (Eigen::Index axis = 0; axis < axes.cols(); ++axis) {
      const double along = axes.col(axis).dot(offset);
      squares += std::pow(along / axis_deviations[axis], 2) - std::pow(along / deviation, 2);
      log_volume += std::log(axis_deviations[axis] / deviation);
    }
    ratio += weight * std::exp(std::min((point.squaredNorm() - squares) / 2 - log_volume, 600.0));
  }
  return ratio;
}

}  // namespace riskway
