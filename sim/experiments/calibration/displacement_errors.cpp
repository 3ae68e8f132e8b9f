#include "sim/experiments/calibration/displacement_errors.hpp"

#include <algorithm>
#include <cmath>

#include "planner/audit/futures.hpp"

namespace riskway {
namespace {

using NodePath = std::vector<Eigen::Vector2d>;

/// Systematic sampling: each item in turn gets so many of the draws that they are spread evenly over the weights.
class EvenDraws {
 public:
  explicit EvenDraws(double start) : passed_(start) {}
  int take(double weight) {
    const double before = std::exchange(passed_, passed_ + weight * best_of);
    return static_cast<int>(std::floor(passed_) - std::floor(before));
  }

 private:
  double passed_;
};

constexpr int drawn_batch = 2 * particle_block;

template <class Futures>
void append_paths(Futures& futures, int count, const Horizon& horizon, const Eigen::Vector2d& origin,
                  std::vector<NodePath>& paths) {
  Eigen::Matrix<float, drawn_batch, 4> poses;
  paths.resize(paths.size() + count);
  const std::span added = std::span(paths).last(count);
  for (int node = 0; node < horizon.nodes(); ++node) {
    futures.place(node, origin, {&poses(0, 0), &poses(0, 1), &poses(0, 2), &poses(0, 3)});
    for (int k = 0; k < count; ++k) added[k].emplace_back(origin + Eigen::Vector2d(poses(k, 0), poses(k, 1)));
  }
}

/// From where the audit draws its own.
std::vector<NodePath> drawn_paths(const Prediction& prediction, const ObservedActor& actor,
                                  const PredictionSetup& setup, const Place& place, ShortStream& stream) {
  std::vector<ManoeuvreModel> models;
  if (prediction.is_from_motion_model)
    list_manoeuvres(setup.settings.models.at(static_cast<std::size_t>(actor.type)), actor, place, setup.look_ahead(),
                    models);
  std::size_t given = 0;
  for (const Manoeuvre& manoeuvre : prediction.manoeuvres) given += manoeuvre.futures.size();
  EvenDraws draws(draw_uniform(stream));
  std::vector<NodePath> paths;
  for (std::size_t k = 0; k < prediction.manoeuvres.size(); ++k) {
    const Manoeuvre& manoeuvre = prediction.manoeuvres[k];
    for (const auto& [share, poses] : manoeuvre.futures) {
      if (draws.take(share * manoeuvre.map.weight) > 0 || given <= best_of)
        std::ranges::transform(poses, std::back_inserter(paths.emplace_back()), &Pose::position);
    }
    if (!manoeuvre.futures.empty()) continue;
    const int count = draws.take(manoeuvre.map.weight);
    if (models.empty()) {
      MapFutures futures;
      futures.start(manoeuvre.map, drawn_batch, stream);
      append_paths(futures, count, setup.horizon, actor.footprint.pose.position, paths);
    } else {
      ModelFutures futures;
      futures.start(models.at(k), actor, setup, drawn_batch, stream);
      append_paths(futures, count, setup.horizon, actor.footprint.pose.position, paths);
    }
  }
  return paths;
}

}  // namespace

DisplacementErrors displacement_errors(const Prediction& prediction, const Subject& subject, double time,
                                       const PredictionSetup& setup, const Place& place) {
  const auto errors_of = [&](const NodePath& path) {
    Eigen::Array2d errors(0, 0);
    for (const TrackPoint& truth : subject.path) {
      const double steps = (truth.time - time) / setup.horizon.step();
      const std::size_t node = std::min(static_cast<std::size_t>(steps), path.size() - 2);
      errors[1] =
          (path[node] + (steps - static_cast<double>(node)) * (path[node + 1] - path[node]) - truth.position).norm();
      errors[0] += errors[1] / static_cast<double>(subject.path.size());
    }
    return errors;
  };
  NodePath mean;
  for (const MapSlice& slice : prediction.likeliest().map.slices) mean.push_back(slice.pose.position);
  const Eigen::Array2d likeliest = errors_of(mean);
  ShortStream stream(setup.seed, std::to_string(time), subject.seen.id);
  Eigen::Array2d least = Eigen::Array2d::Constant(std::numeric_limits<double>::infinity());
  for (const NodePath& path : drawn_paths(prediction, subject.seen, setup, place, stream))
    least = least.min(errors_of(path));
  return {likeliest[0], likeliest[1], least[0], least[1]};
}

}  // namespace riskway
