#include "planner/baselines/chance_zone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "planner/geometry/principal_axis.hpp"

namespace riskway {
namespace {

/// A Gaussian's standard deviations and a body's half bounding box, on the axes at `heading`.
struct Frame {
  double heading = 0;
  Eigen::Array2d spreads;
  Eigen::Array2d box;
};

/// Of a centred normal distribution, within `half` of `offset`.
double interval_mass(double offset, double half, double spread) {
  const double scale = 1 / (std::numbers::sqrt2 * spread);
  return (std::erfc((offset - half) * scale) - std::erfc((offset + half) * scale)) / 2;
}

/// The offset beyond which that is less than `mass`.
double offset_with_mass(double mass, double half, double spread) {
  double inside = 0;
  double outside = half + 8 * spread;
  for (int halving = 0; halving < 20; ++halving) {
    const double middle = (inside + outside) / 2;
    (interval_mass(middle, half, spread) > mass ? inside : outside) = middle;
  }
  return outside;
}

}  // namespace

KeepOutZone chance_zone(const Prediction& prediction, int node, const Shape& shape, double limit) {
  const Pose& likeliest = prediction.likeliest().map.slices.at(node).pose;
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();  // from the likeliest position
  Eigen::Vector2d velocity = Eigen::Vector2d::Zero();
  Eigen::Matrix2d covariance = Eigen::Matrix2d::Zero();
  for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
    const Moments moments = manoeuvre.whole_slice(node).moments();
    const Eigen::Vector2d offset = moments.mean - likeliest.position;
    mean += manoeuvre.map.weight * offset;
    velocity += manoeuvre.map.weight * manoeuvre.map.velocity_at_slice(node);
    covariance += manoeuvre.map.weight * (moments.covariance + offset * offset.transpose());
  }
  covariance -= mean * mean.transpose();

  // The mass in a box is a product only in the axes of both the box and the covariance. Take those that fit better.
  const auto frame_at = [&](double heading) {
    const Eigen::Matrix2d axes = Pose{{0, 0}, heading}.rotation();
    const Eigen::Matrix2d turn = Pose{{0, 0}, likeliest.heading - heading}.rotation();
    return Frame{heading, (axes.transpose() * covariance * axes).diagonal().cwiseMax(1e-12).cwiseSqrt(),
                 turn.cwiseAbs() * Eigen::Vector2d(shape.half_length, shape.half_width)};
  };
  const auto size_of = [&](const Frame& frame) {
    return (frame.spreads.square() + (frame.box + shape.radius).square() / 3).prod();
  };
  const double principal = principal_angle(covariance);
  const Frame frame = std::ranges::min({frame_at(likeliest.heading), frame_at(principal)}, {}, size_of);
  const Eigen::Array2d& box = frame.box;
  const Eigen::Array2d& spreads = frame.spreads;
  const Eigen::Array2d half = box + shape.radius;
  const auto reach_along = [&](int k) {
    return offset_with_mass(limit / interval_mass(0, half[1 - k], spreads[1 - k]), half[k], spreads[k]);
  };
  const Eigen::Array2d reach(reach_along(0), reach_along(1));
  const Eigen::Array2d semi_axes = (reach - box).max(reach.min(shape.radius)).max(1e-6);
  return {likeliest.position + mean, unit_vector(frame.heading), velocity, (reach - semi_axes).max(0), semi_axes};
}

}  // namespace riskway
