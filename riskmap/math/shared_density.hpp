#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "riskmap/math/spline.hpp"

namespace riskway {

/// A density with zero edges that serves many slices, each of which stretches it about its origin.
class SharedDensity {
 public:
  explicit SharedDensity(Spline spline);

  [[nodiscard]] const Spline& spline() const { return spline_; }
  /// No other has the same, unless it is a copy.
  [[nodiscard]] std::uint64_t id() const { return id_; }

  /// Sets the bases of `slice`, and leaves its coefficients.
  void stretch_window(const Eigen::Array2d& stretch, Spline& slice) const;

  // These take a slice whose window was set so.
  [[nodiscard]] Eigen::Array2d stretch_of(const Spline& slice) const {
    return Eigen::Array2d(slice.x.upper() - slice.x.lower(), slice.y.upper() - slice.y.lower()) * per_size_;
  }
  [[nodiscard]] Moments moments_of(const Spline& slice) const {
    const Eigen::Vector2d stretch = stretch_of(slice);
    return {stretch.cwiseProduct(moments_.mean), moments_.covariance.cwiseProduct(stretch * stretch.transpose())};
  }
  void fill_coefficients(Spline& slice) const { slice.coefficients = spline_.coefficients / stretch_of(slice).prod(); }

 private:
  Spline spline_;
  Moments moments_;
  Eigen::Array2d per_size_;
  std::uint64_t id_;
};

}  // namespace riskway
