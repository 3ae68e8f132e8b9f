#include "sim/experiments/falsification/cross_entropy.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "planner/base/random.hpp"

namespace riskway {
namespace {

constexpr double no_score = std::numeric_limits<double>::infinity();

}  // namespace

CrossEntropySearch::CrossEntropySearch(int dimensions, std::uint64_t seed)
    : stream_(random_stream(seed, "falsification", "")), mean_(dimensions), spread_(dimensions) {
  restart();
}

// It starts wider than the parameters' own distributions, as what fails rarely lies in their tails.
void CrossEntropySearch::restart() {
  mean_.setZero();
  spread_.setConstant(1.3);
  scales_.clear();
  elite_.clear();
  idle_generations_ = 0;
}

std::vector<Eigen::VectorXd> CrossEntropySearch::propose() {
  constexpr double farthest = 3.5;
  std::vector<Eigen::VectorXd> points;
  for (int pair = 0; pair < generation_size / 2; ++pair) {
    Eigen::ArrayXd step = spread_;
    for (double& coordinate : step) coordinate *= draw_normal(stream_);
    // Of a step and its mirror image, one is likely to lead downhill.
    for (const double sign : {1, -1}) points.emplace_back((mean_.array() + sign * step).max(-farthest).min(farthest));
  }
  return points;
}

void CrossEntropySearch::set_scales(const std::vector<std::vector<double>>& margins) {
  for (std::size_t k = 0; k < std::ranges::max(margins, {}, &std::vector<double>::size).size(); ++k) {
    double low = no_score;
    double high = -no_score;
    for (const std::vector<double>& some : margins) {
      if (k >= some.size() || !std::isfinite(some[k])) continue;
      low = std::min(low, some[k]);
      high = std::max(high, some[k]);
    }
    scales_.push_back(high - low);
  }
}

void CrossEntropySearch::learn(const std::vector<Eigen::VectorXd>& points,
                               const std::vector<std::vector<double>>& margins) {
  constexpr std::array<double, 3> weights{0.6, 0.28, 0.12};
  if (scales_.empty()) set_scales(margins);
  const double best_before = elite_.empty() ? no_score : elite_.front().score;
  for (std::size_t i = 0; i < points.size(); ++i) {
    double score = no_score;
    for (std::size_t k = 0; k < std::min(scales_.size(), margins[i].size()); ++k) {
      if (scales_[k] > 0) score = std::min(score, margins[i][k] / scales_[k]);
    }
    if (score < no_score) elite_.push_back({points[i], score});
  }
  std::ranges::stable_sort(elite_, {}, &Scored::score);
  const bool has_gained = !elite_.empty() && elite_.front().score < 0.95 * best_before;
  idle_generations_ = has_gained ? 0 : idle_generations_ + 1;
  if (elite_.size() < weights.size() || idle_generations_ == 4) {
    restart();
    return;
  }
  elite_.resize(weights.size());
  // The spread is taken about the old mean, so it stays wide along the way that the search is going.
  Eigen::VectorXd mean = Eigen::VectorXd::Zero(mean_.size());
  Eigen::ArrayXd variance = Eigen::ArrayXd::Zero(mean_.size());
  for (std::size_t k = 0; k < weights.size(); ++k) {
    mean += weights[k] * elite_[k].point;
    variance += weights[k] * (elite_[k].point - mean_).array().square();
  }
  mean_ = mean;
  spread_ = (0.4 * spread_.square() + 0.6 * variance).sqrt().max(0.15).min(1.3);
}

}  // namespace riskway
