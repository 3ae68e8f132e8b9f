#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "riskmap/math/geometry.hpp"
#include "riskmap/math/jet.hpp"
#include "riskmap/math/spline.hpp"

namespace riskway {

struct OverlapStrip;

/// A staircase with the shape's area, its steps at equal angles round the corners.
void cut_into_strips(const Shape& shape, std::span<OverlapStrip> strips);

/// A density convolved with a shape: at each point, the mass that lies within the shape when it is centred there.
/// With an obstacle's footprint grown by the radius of a disk, that is the probability that the obstacle touches the
/// disk, for the price of one look-up.
///
/// The result is a cubic spline whose coefficients are samples of the convolution. So it is never negative and twice
/// differentiable, and it is blurred by a standard deviation of 0.58 to 0.65 spacings.
class OverlapMap {
 public:
  /// The most coefficients along an axis. A finer spacing is widened to fit.
  static constexpr int max_coefficients = 256;

  /// Replaces the map, reusing its memory. `spacing` is that of the result's knots along x and y (m).
  /// Throws std::invalid_argument unless `density` has zero edges and degrees 2 or 3, and the spacing is positive.
  void convolve(const Spline& density, const Shape& shape, const Eigen::Vector2d& spacing);

  /// The map is 0 outside the box with this centre and these half extents.
  [[nodiscard]] const Eigen::Vector2d& centre() const { return centre_; }
  [[nodiscard]] const Eigen::Vector2d& half_extent() const { return half_extent_; }

  /// The half extent that `convolve` gives on an axis with this basis, stretched to `window` (m).
  static double half_extent_for(const SplineBasis& basis, double window, double shape_extent, double spacing);

  /// `point` is in the density's frame. Does not allocate.
  [[nodiscard]] Jet2 at(const Eigen::Vector2d& point) const;

  /// The coefficients, with x running fastest. Span 0 starts at the box's lower corner, and reads 4 by 4 of them.
  [[nodiscard]] const float* coefficients() const { return coefficients_.data(); }
  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] const Eigen::Vector2d& spans() const { return spans_; }

 private:
  Eigen::Vector2d centre_ = Eigen::Vector2d::Zero();
  Eigen::Vector2d half_extent_ = Eigen::Vector2d::Zero();
  Eigen::Vector2d spans_ = Eigen::Vector2d::Zero();
  int stride_ = 0;
  std::vector<float> coefficients_;  // a border of zeros surrounds the samples
};

}  // namespace riskway
