#include "planner/prediction/future_fitter.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace riskway {

void head_along_travel(std::span<Pose> poses, std::span<const double> times) {
  constexpr double least_speed = 0.5;  // m/s
  for (std::size_t k = 1; k < poses.size(); ++k) {
    const std::size_t next = std::min(k + 1, poses.size() - 1);
    const Eigen::Vector2d travel = poses[next].position - poses[k - 1].position;
    poses[k].heading = poses[k - 1].heading;
    if (travel.norm() > least_speed * (times[next] - times[k - 1])) {
      poses[k].heading += std::remainder(std::atan2(travel.y(), travel.x()) - poses[k].heading, pi);
    }
  }
}

void normalise_weights(Prediction& prediction) {
  double total = 0;
  for (const Manoeuvre& manoeuvre : prediction.manoeuvres) total += manoeuvre.map.weight;
  for (Manoeuvre& manoeuvre : prediction.manoeuvres) manoeuvre.map.weight /= total;
}

FutureFitter::FutureFitter(const PredictionSetup& setup)
    : horizon_(setup.horizon),
      settings_(setup.settings),
      keep_pmfs_(setup.keep_pmfs),
      fitter_({settings_.cells, settings_.cells}, settings_.fit_options()) {}

Manoeuvre FutureFitter::placed(std::string name, std::span<const WeightedPath> paths, double heading) const {
  Manoeuvre manoeuvre{std::move(name), {0, {}}, {}};
  for (const WeightedPath& path : paths) {
    const std::size_t headings = paths.front().headings.empty() ? 0 : path.positions.size();
    if (std::ssize(path.positions) != horizon_.nodes() || path.headings.size() != headings) {
      throw std::invalid_argument("a path needs a point for each node, and all points or none have a heading");
    }
    manoeuvre.map.weight += path.weight;
  }
  if (!(manoeuvre.map.weight > 0)) throw std::invalid_argument("a manoeuvre needs a positive weight");
  const bool has_headings = !paths.front().headings.empty();
  WeightedPath mean{1, std::vector<Eigen::Vector2d>(horizon_.nodes(), Eigen::Vector2d::Zero())};
  for (int node = 0; node < horizon_.nodes(); ++node) {
    Eigen::Vector2d direction = Eigen::Vector2d::Zero();
    for (const WeightedPath& path : paths) {
      mean.positions[node] += path.weight / manoeuvre.map.weight * path.positions[node];
      if (has_headings) direction += path.weight * unit_vector(path.headings[node]);
    }
    if (has_headings) mean.headings.push_back(std::atan2(direction.y(), direction.x()));
  }
  const std::vector<Pose> poses = poses_along(mean, heading);
  for (int node = 0; node < horizon_.nodes(); ++node)
    manoeuvre.map.slices.push_back({node * horizon_.step(), poses[node], {}});
  return manoeuvre;
}

std::vector<Pose> FutureFitter::poses_along(const WeightedPath& path, double heading) const {
  std::vector<Pose> poses;
  std::vector<double> times;
  for (int node = 0; node < horizon_.nodes(); ++node) {
    poses.push_back({path.positions[node], path.headings.empty() ? heading : path.headings[node]});
    times.push_back(node * horizon_.step());
  }
  if (path.headings.empty()) head_along_travel(poses, times);
  return poses;
}

Pmf FutureFitter::empty_pmf(const Eigen::Array2d& lower, const Eigen::Array2d& upper) const {
  const double share = settings_.margin_share();
  const Eigen::Array2d margin = (upper - lower) * share / (1 - 2 * share);
  const auto axis = [&](int k) { return GridAxis{lower[k] - margin[k], upper[k] + margin[k], settings_.cells}; };
  return {{axis(0), axis(1)}, Eigen::MatrixXd::Zero(settings_.cells, settings_.cells)};
}

void FutureFitter::fit_slices(Manoeuvre& manoeuvre) const {
  std::vector<Spline> maps(manoeuvre.pmfs.size());
  fitter_.fit(manoeuvre.pmfs, maps);
  for (std::size_t node = 0; node < maps.size(); ++node) manoeuvre.map.slices[node].density = std::move(maps[node]);
  if (!keep_pmfs_) manoeuvre.pmfs.clear();
}

Manoeuvre FutureFitter::from_samples(std::string name, std::span<const WeightedPath> paths, double heading) const {
  constexpr double least_reach = 0.01;  // m; gives a certain position a grid too
  Manoeuvre manoeuvre = placed(std::move(name), paths, heading);
  for (const WeightedPath& path : paths)
    manoeuvre.futures.push_back({path.weight / manoeuvre.map.weight, poses_along(path, heading)});
  Eigen::Array2Xd points(2, paths.size());
  for (int node = 0; node < horizon_.nodes(); ++node) {
    const Pose& pose = manoeuvre.map.slices[node].pose;
    const Eigen::Matrix2d to_local = pose.rotation().transpose();
    for (Eigen::Index k = 0; k < points.cols(); ++k)
      points.col(k) = to_local * (paths[k].positions[node] - pose.position);
    Pmf pmf = empty_pmf(points.rowwise().minCoeff().min(-least_reach), points.rowwise().maxCoeff().max(least_reach));
    const auto cell = [](const GridAxis& axis, double at) {
      return static_cast<int>((at - axis.lower) / axis.cell_size());
    };
    for (Eigen::Index k = 0; k < points.cols(); ++k) {
      pmf.mass(cell(pmf.grid.x, points(0, k)), cell(pmf.grid.y, points(1, k))) +=
          paths[k].weight / manoeuvre.map.weight;
    }
    manoeuvre.pmfs.push_back(std::move(pmf));
  }
  fit_slices(manoeuvre);
  return manoeuvre;
}

Manoeuvre FutureFitter::from_gaussian(std::string name, const WeightedPath& mean,
                                      std::span<const Eigen::Matrix2d> covariances, double heading) const {
  constexpr double reach = 3.6;  // standard deviations
  if (std::ssize(covariances) != horizon_.nodes())
    throw std::invalid_argument("a Gaussian needs a covariance for each node");
  Manoeuvre manoeuvre = placed(std::move(name), std::span(&mean, 1), heading);
  for (int node = 0; node < horizon_.nodes(); ++node) {
    const Eigen::Matrix2d& given = covariances[node];
    if (given.diagonal().minCoeff() < 0 || given.determinant() < -1e-9 * square(given.trace())) {
      throw std::invalid_argument("a covariance must be positive semi-definite");
    }
    const Eigen::Matrix2d rotation = manoeuvre.map.slices[node].pose.rotation();
    Eigen::Matrix2d local = rotation.transpose() * given * rotation;
    // A ridge that is thinner than a cell would slip between the centres.
    local.diagonal() = 1.005 * local.diagonal().array() + 1e-5 + 1e-8 * given.trace();
    const Eigen::Array2d half = reach * local.diagonal().array().sqrt();
    const Eigen::Matrix2d precision = local.inverse();
    Pmf pmf = empty_pmf(-half, half);
    for (Eigen::Index cell = 0; cell < pmf.mass.size(); ++cell) {
      const Eigen::Vector2d centre = pmf.grid.centre(cell);
      pmf.mass(cell) = std::exp(-centre.dot(precision * centre) / 2);
    }
    pmf.mass /= pmf.mass.sum();
    manoeuvre.pmfs.push_back(std::move(pmf));
  }
  fit_slices(manoeuvre);
  return manoeuvre;
}

}  // namespace riskway
