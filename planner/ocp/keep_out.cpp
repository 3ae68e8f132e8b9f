#include "planner/ocp/keep_out.hpp"

#include <cmath>

namespace riskway {

KeepOutZone margin_zone(const Prediction& prediction, int node, const Shape& shape, double margin) {
  const IntensityMap& map = prediction.likeliest().map;
  const Pose& pose = map.slices.at(node).pose;
  return {pose.position, unit_vector(pose.heading), map.velocity_at_slice(node),
          Eigen::Array2d(shape.half_length, shape.half_width), Eigen::Array2d::Constant(shape.radius + margin)};
}

KeepOutZone chance_zone(const Prediction& prediction, int node, const Shape& shape, double limit) {
  const Pose& likeliest = prediction.likeliest().map.slices.at(node).pose;
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();  // from the likeliest position
  Eigen::Vector2d velocity = Eigen::Vector2d::Zero();
  Eigen::Matrix2d covariance = Eigen::Matrix2d::Zero();
  for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
    const Moments moments = manoeuvre.map.slices.at(node).moments();
    const Eigen::Vector2d offset = moments.mean - likeliest.position;
    mean += manoeuvre.map.weight * offset;
    velocity += manoeuvre.map.weight * manoeuvre.map.velocity_at_slice(node);
    covariance += manoeuvre.map.weight * (moments.covariance + offset * offset.transpose());
  }
  covariance -= mean * mean.transpose();

  const Pose axes{{0, 0}, std::atan2(2 * covariance(0, 1), covariance(0, 0) - covariance(1, 1)) / 2};
  const Eigen::Array2d spreads = (axes.rotation().transpose() * covariance * axes.rotation()).diagonal().cwiseSqrt();
  const double squared_distance = std::max(0.0, 2 * std::log(shape.area() / (2 * pi * spreads.prod() * limit)));
  const Eigen::Matrix2d turn = Pose{{0, 0}, likeliest.heading - axes.heading}.rotation();
  return {likeliest.position + mean, unit_vector(axes.heading), velocity,
          turn.cwiseAbs() * Eigen::Vector2d(shape.half_length, shape.half_width),
          shape.radius + std::sqrt(squared_distance) * spreads};
}

}  // namespace riskway
