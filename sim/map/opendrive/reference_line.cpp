#include "sim/map/opendrive/reference_line.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

namespace riskway {
namespace {

using Quadrature = boost::math::quadrature::gauss<double, 7>;

}  // namespace

double Cubic::at(double x) const {
  const auto& [a, b, c, d] = coefficients;
  return a + x * (b + x * (c + x * d));
}

double Cubic::slope_at(double x) const {
  const auto& [a, b, c, d] = coefficients;
  return b + x * (2 * c + x * 3 * d);
}

PlanCurve PlanCurve::clothoid(double length, double start_curvature, double end_curvature) {
  constexpr double most_steps = 1000;
  PlanCurve curve;
  curve.curvature_ = start_curvature;
  curve.sharpness_ = (end_curvature - start_curvature) / length;
  // Over a turn of one radian, the quadrature is exact to rounding.
  const double turn = length * std::max(std::abs(start_curvature), std::abs(end_curvature));
  const int steps = static_cast<int>(std::clamp(std::ceil(turn), 1.0, most_steps));
  curve.step_ = length / steps;
  curve.points_.emplace_back(0, 0);
  for (int k = 1; k < steps; ++k) {
    const Eigen::Vector2d next = curve.points_.back() + curve.chord_between((k - 1) * curve.step_, k * curve.step_);
    curve.points_.push_back(next);
  }
  return curve;
}

PlanCurve PlanCurve::parametric(double length, const Cubic& u, const Cubic& v, double last) {
  PlanCurve curve;
  curve.u_ = u;
  curve.v_ = v;
  curve.measure_arcs(last);
  curve.arc_per_station_ = curve.arcs_.back() / length;
  return curve;
}

PlanCurve PlanCurve::graph(double length, const Cubic& v) {
  PlanCurve curve = parametric(length, {{0, 1, 0, 0}}, v, length);
  curve.arc_per_station_ = 1;
  return curve;
}

void PlanCurve::measure_arcs(double last) {
  constexpr int steps = 32;
  step_ = last / steps;
  arcs_ = {0};
  for (int k = 0; k < steps; ++k) arcs_.push_back(arcs_.back() + arc_between(k * step_, (k + 1) * step_));
}

double PlanCurve::heading_at(double station) const { return station * (curvature_ + station * sharpness_ / 2); }

double PlanCurve::arc_between(double from, double to) const {
  return Quadrature::integrate([&](double p) { return std::hypot(u_.slope_at(p), v_.slope_at(p)); }, from, to);
}

Eigen::Vector2d PlanCurve::chord_between(double from, double to) const {
  return {Quadrature::integrate([&](double s) { return std::cos(heading_at(s)); }, from, to),
          Quadrature::integrate([&](double s) { return std::sin(heading_at(s)); }, from, to)};
}

Pose PlanCurve::pose_at(double station) const {
  if (arcs_.empty()) {
    const double k = std::clamp(std::floor(station / step_), 0.0, static_cast<double>(points_.size() - 1));
    return {points_[static_cast<std::size_t>(k)] + chord_between(k * step_, station), heading_at(station)};
  }
  // Newton's method on the arc length, from the table's entry before it.
  constexpr int iterations = 4;
  const double arc = station * arc_per_station_;
  const auto before = std::upper_bound(arcs_.begin() + 1, arcs_.end() - 1, arc) - 1;
  const double from = static_cast<double>(before - arcs_.begin()) * step_;
  double p = from + step_ / 2;
  for (int k = 0; k < iterations; ++k) {
    const double speed = std::max(std::hypot(u_.slope_at(p), v_.slope_at(p)), 1e-9);
    p = std::clamp(p + (arc - *before - arc_between(from, p)) / speed, from, from + step_);
  }
  return {{u_.at(p), v_.at(p)}, std::atan2(v_.slope_at(p), u_.slope_at(p))};
}

}  // namespace riskway
