#pragma once

#include <array>
#include <vector>

#include "riskmap/math/geometry.hpp"

namespace riskway {

/// a + b x + c x² + d x³
struct Cubic {
  std::array<double, 4> coefficients{};

  [[nodiscard]] double at(double x) const;
  [[nodiscard]] double slope_at(double x) const;
};

/// One piece of a road's reference line, in the frame of its start.
class PlanCurve {
 public:
  /// A line, an arc or a spiral: the curvature (1/m) changes evenly along it.
  static PlanCurve clothoid(double length, double start_curvature, double end_curvature);
  /// The curve (u(p), v(p)) for p up to `last`. Stations are spread over it by its arc length.
  static PlanCurve parametric(double length, const Cubic& u, const Cubic& v, double last);
  /// The graph of v(u), as far as its arc length is `length`.
  static PlanCurve graph(double length, const Cubic& v);

  [[nodiscard]] Pose pose_at(double station) const;

 private:
  [[nodiscard]] double heading_at(double station) const;
  /// The arc length between two values of p, or the chord between two stations of a clothoid.
  [[nodiscard]] double arc_between(double from, double to) const;
  [[nodiscard]] Eigen::Vector2d chord_between(double from, double to) const;
  void measure_arcs(double last);

  double step_ = 1;  // of the table: in stations for a clothoid, and otherwise in p

  double curvature_ = 0;
  double sharpness_ = 0;  // 1/m^2
  std::vector<Eigen::Vector2d> points_;

  Cubic u_;
  Cubic v_;
  std::vector<double> arcs_;  // empty for a clothoid
  double arc_per_station_ = 1;
};

}  // namespace riskway
