#include "riskmap/math/shared_density.hpp"

#include <atomic>
#include <utility>

namespace riskway {
namespace {

std::uint64_t next_density_id() {
  static std::atomic<std::uint64_t> made = 0;
  return ++made;
}

}  // namespace

SharedDensity::SharedDensity(Spline spline)
    : spline_(std::move(spline)),
      moments_(spline_.moments()),
      per_size_(1 / (spline_.x.upper() - spline_.x.lower()), 1 / (spline_.y.upper() - spline_.y.lower())),
      id_(next_density_id()) {}

void SharedDensity::stretch_window(const Eigen::Array2d& stretch, Spline& slice) const {
  const auto stretched = [](const SplineBasis& basis, double by) {
    return SplineBasis(by * basis.lower(), by * basis.upper(), basis.knots(), basis.degree());
  };
  slice.x = stretched(spline_.x, stretch.x());
  slice.y = stretched(spline_.y, stretch.y());
}

}  // namespace riskway
