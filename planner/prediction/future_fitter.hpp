#pragma once

// Turns what another predictor says into maps, by way of PMFs and the same fit.

#include <span>
#include <string>
#include <vector>

#include "planner/prediction/predictor.hpp"

namespace riskway {

struct WeightedPath {
  double weight = 1;
  std::vector<Eigen::Vector2d> positions;  ///< one for each node, in the world
  std::vector<double> headings{};          ///< likewise, or none for the direction in which the mean travels
};

/// Each node gets a window round its mean. `heading` is the actor's as it is observed. Both functions throw
/// std::invalid_argument for lists of another length than the nodes.
class FutureFitter {
 public:
  explicit FutureFitter(const PredictionSetup& setup);

  /// The manoeuvre's weight is the sum of the paths', which must be positive.
  [[nodiscard]] Manoeuvre from_samples(std::string name, std::span<const WeightedPath> paths, double heading) const;

  /// Also throws for a matrix that is no covariance.
  [[nodiscard]] Manoeuvre from_gaussian(std::string name, const WeightedPath& mean,
                                        std::span<const Eigen::Matrix2d> covariances, double heading) const;

 private:
  [[nodiscard]] Manoeuvre placed(std::string name, std::span<const WeightedPath> paths, double heading) const;
  [[nodiscard]] std::vector<Pose> poses_along(const WeightedPath& path, double heading) const;
  [[nodiscard]] Pmf empty_pmf(const Eigen::Array2d& lower, const Eigen::Array2d& upper) const;
  void fit_slices(Manoeuvre& manoeuvre) const;

  Horizon horizon_;
  PredictionSettings settings_;
  bool keep_pmfs_;
  Fitter fitter_;
};

/// Makes the weights of the manoeuvres sum to 1.
void normalise_weights(Prediction& prediction);

/// Turns each pose after the first the way that the positions travel. As that turns the footprint too, one that hardly
/// moves or that reverses keeps its heading.
void head_along_travel(std::span<Pose> poses, std::span<const double> times);

}  // namespace riskway
