#include "riskmap/field/disk_integral.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "riskmap/math/geometry.hpp"

// By the divergence theorem everything is an integral round the circle, whose outward normal is n:
//   value = integral of F n_x, where dF/dx = f;   gradient = integral of f n;   Hessian = integral of grad(f) n'.
// Between two knot lines the integrands are smooth, so a Gauss rule on each such arc converges at once.

namespace riskway {
namespace {

/// Six-point Gauss-Legendre on [-1, 1]: the positive abscissae and their weights.
constexpr std::array<std::array<double, 2>, 3> gauss_pairs{{{0.2386191860831969, 0.4679139345726910},
                                                            {0.6612093864662645, 0.3607615730481386},
                                                            {0.9324695142031521, 0.1713244923791704}}};

Spline antiderivative_in_x(const Spline& map) {
  Spline result{SplineBasis(map.x.lower(), map.x.upper(), map.x.knots(), map.x.degree() + 1), map.y,
                Eigen::MatrixXd::Zero(map.x.size() + 1, map.y.size())};
  for (int i = 0; i < map.x.size(); ++i) {
    result.coefficients.row(i + 1) = result.coefficients.row(i) + map.x.integral(i) * map.coefficients.row(i);
  }
  return result;
}

/// Calls `visit(angle)` where the circle crosses the line on which coordinate `axis` is `offset` from its centre.
template <class Visit>
void for_each_crossing(int axis, double offset, double radius, const Visit& visit) {
  if (std::abs(offset) >= radius) return;
  const double half_angle = std::acos(offset / radius);
  visit(wrap_angle(axis * pi / 2 + half_angle));
  visit(wrap_angle(axis * pi / 2 - half_angle));
}

std::vector<double> arc_ends(const Spline& map, const Eigen::Vector2d& centre, double radius) {
  constexpr int least_arcs = 16;
  std::vector<double> angles;
  for (int k = 0; k <= least_arcs; ++k) angles.push_back(-pi + 2 * pi * k / least_arcs);
  for (int axis = 0; axis < 2; ++axis) {
    const SplineBasis& basis = axis == 0 ? map.x : map.y;
    for (int k = 0; k < basis.knots(); ++k) {
      for_each_crossing(axis, basis.lower() + k * basis.spacing() - centre[axis], radius,
                        [&](double angle) { angles.push_back(angle); });
    }
  }
  std::ranges::sort(angles);
  return angles;
}

/// Where a map with free edges jumps, grad(f) holds a delta function; this is its share of the Hessian.
Eigen::Matrix2d border_jumps(const Spline& map, const Eigen::Vector2d& centre, double radius) {
  Eigen::Matrix2d hessian = Eigen::Matrix2d::Zero();
  for (int axis = 0; axis < 2; ++axis) {
    const SplineBasis& basis = axis == 0 ? map.x : map.y;
    for (const double inward : {1.0, -1.0}) {
      const double border = inward > 0 ? basis.lower() : basis.upper();
      for_each_crossing(axis, border - centre[axis], radius, [&](double angle) {
        const Eigen::Vector2d normal = unit_vector(angle);
        Eigen::Vector2d point = centre + radius * normal;
        point[axis] = border;
        hessian.row(axis) += inward * map.at(point).value / std::abs(normal[1 - axis]) * normal.transpose();
      });
    }
  }
  return hessian;
}

}  // namespace

Jet2 disk_integral(const Spline& map, const Eigen::Vector2d& centre, double radius) {
  if (!std::isfinite(radius) || radius <= 0) throw std::invalid_argument("a disk's radius must be positive");
  const Eigen::Vector2d nearest(std::clamp(centre.x(), map.x.lower(), map.x.upper()),
                                std::clamp(centre.y(), map.y.lower(), map.y.upper()));
  Jet2 result;
  if ((nearest - centre).norm() >= radius) return result;

  const Spline antiderivative = antiderivative_in_x(map);
  const std::vector<double> ends = arc_ends(map, centre, radius);
  for (std::size_t arc = 0; arc + 1 < ends.size(); ++arc) {
    const double half_angle = (ends[arc + 1] - ends[arc]) / 2;
    for (const auto& [abscissa, weight] : gauss_pairs) {
      for (const double side : {-1.0, 1.0}) {
        const Eigen::Vector2d normal = unit_vector(ends[arc] + half_angle * (1 + side * abscissa));
        const Eigen::Vector2d point = centre + radius * normal;
        const Eigen::Vector2d flux = weight * half_angle * radius * normal;
        const Jet2 density = map.at(point);
        result.value += antiderivative.at({std::min(point.x(), map.x.upper()), point.y()}).value * flux.x();
        result.gradient += density.value * flux;
        result.hessian += density.gradient * flux.transpose();
      }
    }
  }
  const Eigen::Matrix2d hessian = result.hessian + border_jumps(map, centre, radius);
  result.hessian = (hessian + hessian.transpose()) / 2;
  return result;
}

}  // namespace riskway
