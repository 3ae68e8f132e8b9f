#include "sim/scenario/parameter.hpp"

#include <algorithm>
#include <cmath>

#include "planner/base/random.hpp"

namespace riskway {
namespace {

double normal_quantile_of(const Parameter& parameter, double share) {
  const double mean = parameter.numbers.at(0);
  const double deviation = parameter.numbers.at(1);
  if (parameter.bounds.empty()) return mean + deviation * normal_quantile(share);
  const double low = parameter.bounds.at(0);
  const double high = parameter.bounds.at(1);
  const double offset =
      deviation > 0 ? deviation * truncated_normal_quantile(share, (low - mean) / deviation, (high - mean) / deviation)
                    : 0;
  return std::clamp(mean + offset, low, high);
}

}  // namespace

double Parameter::quantile(double share) const {
  switch (spread) {
    case Spread::uniform:
      return std::lerp(numbers.at(0), numbers.at(1), share);
    case Spread::normal:
      return normal_quantile_of(*this, share);
    case Spread::log_normal: {
      const auto logarithm = [](double x) { return std::log(std::max(x, 0.0)); };
      Parameter exponent{"", 0, Spread::normal, {logarithm(numbers.at(0)), numbers.at(1)}, bounds};
      std::ranges::transform(bounds, exponent.bounds.begin(), logarithm);
      const double drawn = std::exp(exponent.quantile(share));
      return bounds.empty() ? drawn : std::clamp(drawn, bounds.at(0), bounds.at(1));
    }
    case Spread::values:
      return numbers.at(static_cast<std::size_t>(share * static_cast<double>(numbers.size())));
    case Spread::none:
      break;
  }
  return value;
}

double drawn_share(std::int64_t seed, const std::string& name) {
  std::mt19937_64 stream = random_stream(seed, "parameter", name);
  return draw_uniform(stream);
}

}  // namespace riskway
