#include "riskmap/field/overlap_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "riskmap/simd/overlap_kernel.hpp"

namespace riskway {
namespace {

constexpr int max_strips = 32;
constexpr int zero_border = 3;

OverlapAxis plan_axis(const SplineBasis& basis, double window, double shape_extent, double wanted_spacing) {
  const double extent = window + shape_extent;
  const double input_spacing = window / (basis.knots() - 1);
  const double spacing = std::max(wanted_spacing, extent / (OverlapMap::max_coefficients - 2));
  // Sampling an edge that is sharper than the spacing would shift it by up to half a spacing, so narrow input
  // functions are widened to half a spacing first.
  const double width = std::max(input_spacing, spacing / 2);
  const double support = extent + (basis.degree() + 1) * (width - input_spacing);
  return {.degree = basis.degree(),
          .inputs = basis.size() - 2 * basis.degree(),
          .input_spacing = static_cast<float>(input_spacing),
          .function_width = static_cast<float>(width),
          .outputs = std::max(1, static_cast<int>(std::ceil(support / spacing)) - 1),
          .output_spacing = static_cast<float>(spacing)};
}

// The four uniform cubic B-splines on a span, and their derivatives, a share t of the way along it.
Eigen::Vector4d cubic_values(double t) {
  const double s = 1 - t;
  return Eigen::Vector4d(s * s * s, 4 + t * t * (3 * t - 6), 4 + s * s * (3 * s - 6), t * t * t) * (1.0 / 6);
}

Eigen::Vector4d cubic_slopes(double t) {
  const double s = 1 - t;
  return Eigen::Vector4d(-s * s, t * (3 * t - 4), s * (4 - 3 * s), t * t) * 0.5;
}

Eigen::Vector4d cubic_curvatures(double t) { return {1 - t, 3 * t - 2, 1 - 3 * t, t}; }

}  // namespace

void cut_into_strips(const Shape& shape, std::span<OverlapStrip> strips) {
  const double step = pi / 2 / static_cast<double>(strips.size());
  const Eigen::Matrix2d turn = Pose{{0, 0}, step}.rotation();
  Eigen::Vector2d from(1, 0);
  for (OverlapStrip& strip : strips) {
    const Eigen::Vector2d to = turn * from;
    const double mean_bulge = (step + to.prod() - from.prod()) / (2 * (to.y() - from.y()));
    // The first strip also holds the straight part, where the bulge is the full radius.
    const double straight = from.y() == 0 ? shape.half_width : 0;
    const double curved = shape.radius * (to.y() - from.y());
    const double bulge = curved > 0 ? (straight + mean_bulge * curved) / (straight + curved) : 1;
    strip = {static_cast<float>(shape.half_length + shape.radius * bulge),
             static_cast<float>(shape.half_width + shape.radius * to.y())};
    from = to;
  }
}

void OverlapMap::convolve(const Spline& density, const Shape& shape, const Eigen::Vector2d& spacing) {
  if (std::max(density.x.degree(), density.y.degree()) > 3 || density.x.knots() < density.x.degree() + 2 ||
      density.y.knots() < density.y.degree() + 2 || !density.has_zero_edges()) {
    throw std::invalid_argument("only a map of degree 2 or 3 with zero edges can be convolved");
  }
  if (!spacing.allFinite() || spacing.minCoeff() <= 0) throw std::invalid_argument("the spacing must be positive");
  const OverlapAxis x = plan_axis(density.x, density.x.upper() - density.x.lower(), shape.length(), spacing.x());
  const OverlapAxis y = plan_axis(density.y, density.y.upper() - density.y.lower(), shape.width(), spacing.y());
  const Eigen::Vector2d step(x.output_spacing, y.output_spacing);

  std::array<OverlapStrip, max_strips> all_strips;
  const double wanted_strips = std::clamp(std::ceil(shape.radius / step.minCoeff()), 3.0, double{max_strips});
  const std::span strips(all_strips.data(), shape.radius > 0 ? static_cast<std::size_t>(wanted_strips) : 1);
  cut_into_strips(shape, strips);

  thread_local Eigen::MatrixXf masses;
  const double cell_area = density.x.spacing() * density.y.spacing();
  masses = (cell_area * density.coefficients.block(x.degree, y.degree, x.inputs, y.inputs)).cast<float>();

  centre_ = Eigen::Vector2d(density.x.lower() + density.x.upper(), density.y.lower() + density.y.upper()) / 2;
  spans_ = Eigen::Vector2d(x.outputs + zero_border, y.outputs + zero_border);
  half_extent_ = spans_.cwiseProduct(step) / 2;
  // One more zero on the far sides lets a point that rounds onto the border be read too.
  stride_ = x.outputs + 2 * zero_border + 1;
  coefficients_.assign(static_cast<std::size_t>(stride_) * (y.outputs + 2 * zero_border + 1), 0.0F);
  integrate_strips(x, y, strips, masses.data(), &coefficients_[zero_border * stride_ + zero_border], stride_);
}

double OverlapMap::half_extent_for(const SplineBasis& basis, double window, double shape_extent, double spacing) {
  const OverlapAxis axis = plan_axis(basis, window, shape_extent, spacing);
  return (axis.outputs + zero_border) * double{axis.output_spacing} / 2;
}

Jet2 OverlapMap::at(const Eigen::Vector2d& point) const {
  if (!((point - centre_).cwiseAbs().array() < half_extent_.array()).all()) return {};
  const Eigen::Vector2d scale = spans_.cwiseQuotient(2 * half_extent_);
  const Eigen::Vector2d knot = (point - centre_ + half_extent_).cwiseProduct(scale);
  const Eigen::Vector2i span = knot.cast<int>();
  const Eigen::Vector2d share = knot - span.cast<double>();
  const Eigen::Matrix4d coefficients = Eigen::Map<const Eigen::Matrix4f, 0, Eigen::OuterStride<>>(
                                           &coefficients_[span.y() * stride_ + span.x()], Eigen::OuterStride<>(stride_))
                                           .cast<double>();
  const Eigen::Vector4d value_x = cubic_values(share.x());
  const Eigen::Vector4d slope_x = cubic_slopes(share.x()) * scale.x();
  const Eigen::Vector4d rows = coefficients * cubic_values(share.y());
  const Eigen::Vector4d row_slopes = coefficients * cubic_slopes(share.y()) * scale.y();
  const double mixed = slope_x.dot(row_slopes);
  Jet2 result{value_x.dot(rows), {slope_x.dot(rows), value_x.dot(row_slopes)}};
  result.hessian << cubic_curvatures(share.x()).dot(rows) * square(scale.x()), mixed, mixed,
      value_x.dot(coefficients * cubic_curvatures(share.y())) * square(scale.y());
  return result;
}

}  // namespace riskway
