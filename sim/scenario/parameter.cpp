#include "sim/scenario/parameter.hpp"

#include <cmath>

#include "sim/base/random.hpp"

namespace riskway {

double Parameter::quantile(double share) const {
  switch (spread) {
    case Spread::uniform:
      return std::lerp(numbers.at(0), numbers.at(1), share);
    case Spread::normal:
      return numbers.at(0) + numbers.at(1) * normal_quantile(share);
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
