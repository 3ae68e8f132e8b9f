#include "sim/prediction/given_futures.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_future_fitter(const PredictionSetup& setup, const std::string& name, std::span<const WeightedPath> paths,
                       std::span<const Eigen::Matrix2d> covariances, double heading) {
  const FutureFitter fitter(setup);
  values<Manoeuvre>(fitter.from_samples(name, paths, heading),
                    fitter.from_gaussian(name, paths[0], covariances, heading));
}

void use_futures(WeightedPath& path, Prediction& prediction, std::span<Pose> poses, std::span<const double> times) {
  fields<double>(path.weight);
  fields<std::vector<Eigen::Vector2d>>(path.positions);
  fields<std::vector<double>>(path.headings);
  normalise_weights(prediction);
  head_along_travel(poses, times);
}

}  // namespace compatibility
