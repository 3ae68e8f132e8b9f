#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "planner/model/observation.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

/// Where the centres of the ego's disks may not be at one node: a box, grown by an ellipse with the same axes.
struct KeepOutZone {
  Eigen::Vector2d centre;
  Eigen::Vector2d axis;  ///< the unit vector along x
  Eigen::Vector2d velocity;
  Eigen::Array2d half_box;
  Eigen::Array2d semi_axes;
  double weight = 1;

  /// Whether something within `reach` of a point in motion may be in it, in `duration` round the node.
  [[nodiscard]] bool is_near(const Eigen::Vector2d& point, double reach, const Eigen::Vector2d& point_velocity,
                             double duration) const {
    return (point - centre).norm() <=
           reach + half_box.matrix().norm() + semi_axes.maxCoeff() + (point_velocity - velocity).norm() * duration / 2;
  }

  /// The constraint's violation, integrated over `duration` round the node, for a point in motion: 0 outside the zone,
  /// and 1 a second in its box. It rises at once, so with a large weight it is an exact penalty. `T` is double or a
  /// jet.
  template <class T>
  [[nodiscard]] T intrusion(const std::array<T, 2>& point, const std::array<T, 2>& point_velocity,
                            double duration) const {
    T total{};
    for (const double time : {-duration / 3, 0.0, duration / 3}) {
      const T x = point[0] + time * point_velocity[0] - (centre.x() + time * velocity.x());
      const T y = point[1] + time * point_velocity[1] - (centre.y() + time * velocity.y());
      const T depth =
          1 - squared_excess(axis.x() * x + axis.y() * y, 0) - squared_excess(axis.x() * y - axis.y() * x, 1);
      constexpr double rounding = 0.05;
      if (value_of(depth) > 0) total += square(depth) * depth * reciprocal(square(depth) + square(rounding));
    }
    return total * (weight * duration / 3);
  }

 private:
  template <class T>
  [[nodiscard]] T squared_excess(const T& coordinate, int k) const {
    const double excess = std::abs(value_of(coordinate)) - half_box[k];
    if (excess <= 0) return T{};
    const double scale = 1 / square(semi_axes[k]);
    return chain(coordinate, scale * square(excess), std::copysign(2 * scale * excess, value_of(coordinate)),
                 2 * scale);
  }
};

/// `shape` on the mean path of the likeliest manoeuvre, grown by `margin`. There must be a manoeuvre.
KeepOutZone margin_zone(const Prediction& prediction, int node, const Shape& shape, double margin);

/// The zones of each node, and how far a body of disks intrudes on them.
class Zones {
 public:
  /// Empties them, and keeps their memory. The first of the disks is the farthest out.
  void reset(const Horizon& horizon, std::span<const Eigen::Vector2d> disks);
  void add(int node, const KeepOutZone& zone) { zones_.at(node).push_back(zone); }

  /// The mean over the disks.
  [[nodiscard]] double intrusion(int node, const BodyMotion& body) const;
  [[nodiscard]] BodyJet intrusion_jet(int node, const BodyMotion& body) const;

 private:
  template <class T>
  [[nodiscard]] T intrusion(int node, const BodyMotion& body, const std::array<T, 5>& variables) const;

  std::vector<Eigen::Vector2d> disks_;
  std::vector<std::vector<KeepOutZone>> zones_;
  double step_ = 0;
};

}  // namespace riskway
