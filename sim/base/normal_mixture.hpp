#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <vector>

namespace riskway {

/// A normal distribution whose standard deviation is `deviation`, except along a few axes.
struct NormalComponent {
  double weight = 1;
  Eigen::VectorXd mean;
  double deviation = 1;
  Eigen::MatrixXd axes{};  ///< orthonormal columns
  Eigen::VectorXd axis_deviations{};
};

/// A proposal for importance sampling, where each parameter is a standard normal coordinate. The first component is
/// that distribution itself, which bounds the weights. The components' weights sum to 1.
struct NormalMixture {
  struct Draw {
    Eigen::VectorXd point;
    bool is_plain = false;  ///< it comes from the first component
  };

  std::vector<NormalComponent> components;

  [[nodiscard]] Draw draw(std::uint64_t seed) const;
  /// Its density over the standard normal one.
  [[nodiscard]] double density_ratio(const Eigen::VectorXd& point) const;
};

}  // namespace riskway
