#include "sim/experiments/rare_events/mixture_fit.hpp"

#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace riskway {
namespace {

using Cluster = std::vector<WeightedPoint>;

/// The weights with a sum of 1, once the `count` largest are cut down to the same (Koblents and Míguez 2015).
std::vector<double> clipped(std::span<const WeightedPoint> points, double count) {
  std::vector<double> weights = weights_of(points);
  const auto last = weights.begin() + static_cast<std::ptrdiff_t>(count);
  std::ranges::nth_element(weights, last, std::greater());
  const double most = *last;
  std::ranges::transform(points, weights.begin(),
                         [&](const WeightedPoint& one) { return std::min(one.weight / most, 1.0); });
  const double sum = std::reduce(weights.begin(), weights.end());
  for (double& weight : weights) weight /= sum;
  return weights;
}

/// A mean needs more points the more coordinates it has.
std::vector<double> fitting_weights(const Cluster& cluster) {
  return clipped(cluster, std::min(0.4 * static_cast<double>(cluster.size()),
                                   5.0 + static_cast<double>(cluster.front().point.size())));
}

Eigen::VectorXd mean_of(const Cluster& cluster, std::span<const double> weights) {
  Eigen::VectorXd mean = Eigen::VectorXd::Zero(cluster.front().point.size());
  for (std::size_t k = 0; k < cluster.size(); ++k) mean += weights[k] * cluster[k].point;
  return mean;
}

/// Lloyd's algorithm. It starts from the heaviest point, and from those that are far from the others and still likely.
std::vector<Cluster> k_means(std::span<const WeightedPoint> points, std::size_t count) {
  const std::vector<double> weights = clipped(points, 0.5 * static_cast<double>(points.size()));
  std::vector<Eigen::VectorXd> centres;
  std::vector<double> priorities(weights);
  while (centres.size() < count) {
    centres.push_back(points[std::ranges::max_element(priorities) - priorities.begin()].point);
    for (std::size_t k = 0; k < points.size(); ++k) {
      const double priority = weights[k] * (points[k].point - centres.back()).squaredNorm();
      priorities[k] = centres.size() == 1 ? priority : std::min(priorities[k], priority);
    }
  }
  std::vector<Cluster> clusters;
  for (int round = 0; round < 5; ++round) {
    clusters.assign(centres.size(), {});
    for (const WeightedPoint& one : points) {
      const auto distance = [&](const Eigen::VectorXd& centre) { return (centre - one.point).squaredNorm(); };
      clusters[std::ranges::min_element(centres, {}, distance) - centres.begin()].push_back(one);
    }
    std::erase_if(clusters, [](const Cluster& cluster) { return cluster.empty(); });
    centres.clear();
    for (const Cluster& cluster : clusters) centres.push_back(mean_of(cluster, fitting_weights(cluster)));
  }
  return clusters;
}

/// Joins the nearest two for as long as they could be parts of one standard normal distribution, or lie within 60°.
void merge_near(std::vector<Cluster>& clusters) {
  constexpr double apart = 2.5;  // the means of its two halves are 1.6 apart
  while (clusters.size() > 1) {
    std::vector<Eigen::VectorXd> means;
    means.reserve(clusters.size());
    for (const Cluster& cluster : clusters) means.push_back(mean_of(cluster, fitting_weights(cluster)));
    std::tuple<double, std::size_t, std::size_t> nearest{1, 0, 0};
    for (std::size_t a = 0; a < means.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b)
        nearest = std::min(
            nearest,
            {(means[a] - means[b]).norm() / std::max(apart, std::min(means[a].norm(), means[b].norm())), a, b});
    }
    const auto [distance, from, to] = nearest;
    if (from == to) return;
    std::ranges::move(clusters[from], std::back_inserter(clusters[to]));
    clusters.erase(clusters.begin() + static_cast<std::ptrdiff_t>(from));
  }
}

/// Sampling alone spreads the deviations along principal axes by sqrt(dimensions / size) (Marchenko and Pastur), so
/// only axes beyond that are kept. They are widened, as a proposal that is too narrow costs more than one that is too
/// wide.
NormalComponent shaped_component(const Cluster& cluster) {
  const std::vector<double> weights = clipped(cluster, std::min(0.5 * static_cast<double>(cluster.size()),
                                                                4 * static_cast<double>(cluster.front().point.size())));
  const Eigen::VectorXd mean = mean_of(cluster, weights);
  constexpr double widening = 1.2;
  constexpr double narrowest = 1e-6;
  const double noise = (std::sqrt(static_cast<double>(mean.size())) + 0.5) / std::sqrt(effective_size(weights));
  NormalComponent component{1, mean};
  if (noise >= 1) return component;
  Eigen::MatrixXd offsets(cluster.size(), mean.size());
  for (Eigen::Index k = 0; k < offsets.rows(); ++k) offsets.row(k) = std::sqrt(weights[k]) * (cluster[k].point - mean);
  const Eigen::JacobiSVD<Eigen::MatrixXd> principal(offsets.transpose() * offsets, Eigen::ComputeFullV);
  const Eigen::VectorXd deviations = principal.singularValues().cwiseSqrt();
  std::vector<Eigen::Index> kept;
  for (Eigen::Index axis = 0; axis < deviations.size(); ++axis) {
    if (std::abs(deviations[axis] - 1) > noise) kept.push_back(axis);
  }
  component.axes = principal.matrixV()(Eigen::all, kept);
  component.axis_deviations = (widening * deviations(kept)).cwiseMax(narrowest);
  return component;
}

}  // namespace

std::vector<double> weights_of(std::span<const WeightedPoint> points) {
  std::vector<double> weights(points.size());
  std::ranges::transform(points, weights.begin(), &WeightedPoint::weight);
  return weights;
}

double effective_size(std::span<const double> weights) {
  const Eigen::Map<const Eigen::VectorXd> all(weights.data(), std::ssize(weights));
  return all.sum() > 0 ? 1 / (all / all.sum()).squaredNorm() : 0;
}

std::vector<NormalComponent> fit_components(std::span<const WeightedPoint> points) {
  constexpr std::size_t most_clusters = 8;
  constexpr double even_share = 0.6;
  std::vector<Cluster> clusters = k_means(points, std::clamp<std::size_t>(points.size() / 5, 1, most_clusters));
  merge_near(clusters);
  const auto mass_of = [](std::span<const WeightedPoint> some) {
    return std::transform_reduce(some.begin(), some.end(), 0.0, std::plus(),
                                 [](const WeightedPoint& one) { return one.weight; });
  };
  std::vector<NormalComponent> components;
  for (const Cluster& cluster : clusters) {
    const double share =
        std::lerp(mass_of(cluster) / mass_of(points), 1 / static_cast<double>(clusters.size()), even_share);
    const std::vector<double> weights = fitting_weights(cluster);
    const Eigen::VectorXd mean = mean_of(cluster, weights);
    NormalComponent shaped = shaped_component(cluster);
    shaped.weight = shaped.axes.cols() > 0 ? 0.4 * share : 0;
    if (shaped.weight > 0) components.push_back(shaped);
    // The non-negative garrote (Breiman), which leaves out the coordinates that play no part.
    const Eigen::ArrayXd kept = (1 - 0.7 / (effective_size(weights) * mean.array().square() + 1e-300)).max(0);
    // Where the seed has a part in failing, the rare failures nearer the origin would otherwise get huge weights.
    const double inner = 0.35 * share;
    components.push_back({share - shaped.weight - inner, mean.array() * kept});
    components.push_back({inner, 0.75 * mean.array() * kept, 1.15});
  }
  return components;
}

}  // namespace riskway
