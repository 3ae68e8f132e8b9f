#include "sim/prediction/stratified_draws.hpp"

#include <boost/random/uniform_int_distribution.hpp>
#include <utility>

#include "sim/base/random.hpp"

namespace riskway {

StratifiedDraws::StratifiedDraws(std::uint64_t seed, int count, int columns) : count_(count) {
  std::vector<float> column(count);
  for (int k = 0; k < count; ++k) column[k] = static_cast<float>(normal_quantile((k + 0.5) / count));
  std::mt19937_64 stream = random_stream(seed, "prediction strata", "");
  for (int made = 0; made < columns; ++made) {
    for (int k = count - 1; k > 0; --k) {
      std::swap(column[k], column[boost::random::uniform_int_distribution<int>(0, k)(stream)]);
    }
    for (int copy = 0; copy < 2; ++copy) values_.insert(values_.end(), column.begin(), column.end());
  }
}

void StratifiedDraws::deal(std::mt19937_64& stream, std::span<const float*> columns) const {
  const boost::random::uniform_int_distribution<int> start(0, count_ - 1);
  for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = &values_.at(2 * k * count_ + start(stream));
}

}  // namespace riskway
