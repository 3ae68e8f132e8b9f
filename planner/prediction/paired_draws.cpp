#include "planner/prediction/paired_draws.hpp"

#include <algorithm>
#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>
#include <utility>

#include "planner/base/random.hpp"

namespace riskway {

PairedDraws::PairedDraws(std::uint64_t seed, int count, int columns) : values_(count, columns) {
  const int half = count / 2;
  const int most_earlier = std::min(62, half - 2);
  Eigen::VectorXd quantiles(half);
  for (int k = 0; k < half; ++k) quantiles[k] = normal_quantile((k + 0.5) / count);
  std::mt19937_64 stream = random_stream(seed, "prediction strata", "");
  Eigen::MatrixXd units(half, columns);
  for (int made = 0; made < columns; ++made) {
    for (int k = half - 1; k >= 0; --k) {
      std::swap(quantiles[k], quantiles[boost::random::uniform_int_distribution<int>(0, k)(stream)]);
      if (stream() % 2 == 1) quantiles[k] = -quantiles[k];
    }
    const int first = std::max(0, made - most_earlier);
    const auto earlier = units.middleCols(first, made - first);
    units.col(made) = (quantiles - earlier.lazyProduct(earlier.transpose().lazyProduct(quantiles).eval())).normalized();
    values_.col(made).head(half) = (std::sqrt(half) * units.col(made)).cast<float>();
    values_.col(made).tail(half) = -values_.col(made).head(half);
    columns_.push_back(values_.col(made).data());
  }
}

}  // namespace riskway
