#include "planner/audit/futures.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace riskway {
namespace {

constexpr std::size_t pool_size = std::size_t{64} * largest_batch;

/// The quantiles are symmetric, so half of them are computed. The first batch is repeated at the end.
std::vector<float> shuffled_quantiles() {
  std::vector<float> pool(pool_size + largest_batch);
  for (std::size_t k = 0; k < pool_size / 2; ++k) {
    pool[k] = static_cast<float>(normal_quantile((static_cast<double>(k) + 0.5) / pool_size));
    pool[pool_size - 1 - k] = -pool[k];
  }
  ShortStream stream(0, "audit quantiles", "");
  for (std::size_t k = pool_size - 1; k > 0; --k) std::swap(pool[k], pool[stream() % (k + 1)]);
  std::copy_n(pool.begin(), largest_batch, pool.begin() + pool_size);
  return pool;
}

/// Each column of a batch starts reading shuffled quantiles at a place drawn for it. That makes every sample's numbers
/// independent and normal, at the price of a pointer.
const float* normal_column(ShortStream& stream) {
  static const std::vector<float> pool = shuffled_quantiles();
  return &pool[stream() % pool_size];
}

/// x, y, cos and sin.
Eigen::Array4f frame_of(const Pose& pose, const Eigen::Vector2d& origin) {
  return (Eigen::Array4d() << pose.position - origin, unit_vector(pose.heading)).finished().cast<float>();
}

/// Draws from the spline with these cumulative masses, in spacings from its first knot. A B-spline is the density of a
/// sum of uniform numbers, and what is left of the one that picks it serves as the first of them.
std::pair<int, double> draw_from(std::span<const double> cumulative, int degree, const Eigen::Vector4d& uniforms) {
  const double target = uniforms[0] * cumulative.back();
  const auto index = static_cast<int>(std::ranges::lower_bound(cumulative, target) - cumulative.begin());
  const double below = index > 0 ? cumulative[index - 1] : 0;
  return {index, index - degree + (target - below) / (cumulative[index] - below) + uniforms.segment(1, degree).sum()};
}

}  // namespace

void ModelFutures::start(const ManoeuvreModel& model, const ObservedActor& actor, const PredictionSetup& setup,
                         int count, ShortStream& stream) {
  model_ = &model;
  lanes_ = &setup.task.map->lanes;
  seen_ = as_last_seen(actor).footprint.pose;
  columns_.resize(draw_columns(setup.horizon));
  for (const float*& column : columns_) column = normal_column(stream);
  rollout_.start(model, setup.delay + actor.unseen_time, setup.horizon, columns_, count);
}

void ModelFutures::place(int node, const Eigen::Vector2d& origin, const SamplePoses& poses) {
  const Particles::Arrays& local = rollout_.at(node).arrays();
  const auto count = static_cast<Eigen::Index>(local.count);
  const auto array = [count](float* values) { return Eigen::Map<Eigen::ArrayXf>(values, count); };
  if (model_->course.leg_count == 0) {
    const Eigen::Array4f frame = frame_of(seen_, origin);
    array(poses.x) = frame[0] + frame[2] * array(local.x) - frame[3] * array(local.y);
    array(poses.y) = frame[1] + frame[3] * array(local.x) + frame[2] * array(local.y);
    array(poses.cos) = frame[2] * array(local.cos) - frame[3] * array(local.sin);
    array(poses.sin) = frame[3] * array(local.cos) + frame[2] * array(local.sin);
    return;
  }
  // The course under the samples, as a chain of chords of about a metre.
  constexpr int most_chords = 64;
  const float first = array(local.x).minCoeff();
  const float length = array(local.x).maxCoeff() - first + 1e-3F;
  const int chords = static_cast<int>(std::min<float>(length + 1, most_chords));
  const float chord = length / static_cast<float>(chords);
  std::array<Eigen::Array4f, most_chords + 1> frames;
  for (int k = 0; k <= chords; ++k) {
    frames[k] = frame_of(model_->course.pose_at(*lanes_, first + static_cast<float>(k) * chord), origin);
  }
  for (Eigen::Index i = 0; i < count; ++i) {
    const float place = (local.x[i] - first) / chord;
    const int k = std::min(static_cast<int>(place), chords - 1);
    const Eigen::Array4f frame = frames[k] + (place - static_cast<float>(k)) * (frames[k + 1] - frames[k]);
    poses.x[i] = frame[0] - frame[3] * local.y[i];
    poses.y[i] = frame[1] + frame[2] * local.y[i];
    poses.cos[i] = frame[2] * local.cos[i] - frame[3] * local.sin[i];
    poses.sin[i] = frame[3] * local.cos[i] + frame[2] * local.sin[i];
  }
}

void GivenFutures::place(int node, const Eigen::Vector2d& origin, const SamplePoses& poses) const {
  for (int i = 0; i < count_; ++i) {
    const Eigen::Array4f frame =
        frame_of(futures_[std::min<std::size_t>(i, futures_.size() - 1)].poses.at(node), origin);
    poses.x[i] = frame[0];
    poses.y[i] = frame[1];
    poses.cos[i] = frame[2];
    poses.sin[i] = frame[3];
  }
}

void MapFutures::start(const IntensityMap& map, int count, ShortStream& stream) {
  map_ = &map;
  uniforms_.resize(count);
  for (auto& axes : uniforms_) {
    for (Eigen::Vector4d& axis : axes) std::ranges::generate(axis, [&] { return draw_uniform(stream); });
  }
}

void MapFutures::place(int node, const Eigen::Vector2d& origin, const SamplePoses& poses) const {
  const auto& [time, pose, density] = map_->slices.at(node);
  Eigen::MatrixXd along_y = density.coefficients.transpose();  // a column for each function along x
  for (Eigen::Index j = 1; j < along_y.rows(); ++j) along_y.row(j) += along_y.row(j - 1);
  std::vector<double> along_x(along_y.cols());
  const auto totals = along_y.row(along_y.rows() - 1);
  std::partial_sum(totals.begin(), totals.end(), along_x.begin());

  const Eigen::Array4f frame = frame_of(pose, origin);
  for (std::size_t i = 0; i < uniforms_.size(); ++i) {
    const auto [column, spans_x] = draw_from(along_x, density.x.degree(), uniforms_[i][0]);
    const std::span<const double> masses(along_y.col(column).data(), along_y.rows());
    const double spans_y = draw_from(masses, density.y.degree(), uniforms_[i][1]).second;
    const auto x = static_cast<float>(density.x.lower() + spans_x * density.x.spacing());
    const auto y = static_cast<float>(density.y.lower() + spans_y * density.y.spacing());
    poses.x[i] = frame[0] + frame[2] * x - frame[3] * y;
    poses.y[i] = frame[1] + frame[3] * x + frame[2] * y;
    poses.cos[i] = frame[2];
    poses.sin[i] = frame[3];
  }
}

}  // namespace riskway
