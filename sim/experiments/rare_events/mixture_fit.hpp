#pragma once

#include <span>
#include <vector>

#include "sim/base/normal_mixture.hpp"

namespace riskway {

struct WeightedPoint {
  Eigen::VectorXd point;
  double weight = 0;
};

std::vector<double> weights_of(std::span<const WeightedPoint> points);

/// The number of equal weights that would give a mean as precise (Kish).
double effective_size(std::span<const double> weights);

/// Components whose weights sum to 1, with two or three for each cluster of the points. Each departs from a standard
/// normal distribution only as far as its points show, and a cluster keeps some weight however unlikely it seems.
std::vector<NormalComponent> fit_components(std::span<const WeightedPoint> points);

}  // namespace riskway
