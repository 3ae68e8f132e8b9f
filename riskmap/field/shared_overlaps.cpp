#include "riskmap/field/shared_overlaps.hpp"

#include <algorithm>
#include <utility>

#include "riskmap/math/rounding.hpp"

namespace riskway {
namespace {

Eigen::Array2d window_size(const Spline& spline) {
  return {spline.x.upper() - spline.x.lower(), spline.y.upper() - spline.y.lower()};
}

}  // namespace

Eigen::Array2d OverlapProblem::stretch() const { return window / window_size(density->spline()); }

Eigen::Array2d OverlapProblem::centre() const {
  const Spline& spline = density->spline();
  return stretch() * Eigen::Array2d(spline.x.lower(), spline.y.lower()) + window / 2;
}

Eigen::Array2d OverlapProblem::half_extent() const {
  return {OverlapMap::half_extent_for(density->spline().x, window.x(), 2 * half_box.x() + 2, spacing.x()),
          OverlapMap::half_extent_for(density->spline().y, window.y(), 2 * half_box.y() + 2, spacing.y())};
}

OverlapProblem overlap_problem(const SharedDensity& density, const Eigen::Array2d& stretch, const Shape& shape,
                               double knots_per_radius, Eigen::Array2d& units) {
  // The map's own blur hides the exact size of a window that is smaller than this.
  constexpr double blurred = 0.5;
  constexpr double least_window = 1.0 / 64;
  const Spline& spline = density.spline();
  const Eigen::Array2d half_size = Eigen::Array2d(shape.half_length, shape.half_width) + shape.radius;
  const Eigen::Array2d in_radii = (half_size / shape.radius).unaryExpr([](double x) { return rounded_to_bits(x, 2); });
  units = half_size / in_radii;
  const Eigen::Array2d window = (stretch * window_size(spline) / units).unaryExpr([&](double size) {
    return std::max(least_window, rounded_to_bits(size + blurred, 4) - blurred);
  });
  const Eigen::Array2d spans(spline.x.knots() - 1, spline.y.knots() - 1);
  return {&density, window, in_radii - 1, (window / spans).max(1 / knots_per_radius)};
}

void SharedOverlaps::begin_cycle() {
  constexpr std::size_t capacity = 4096;  // about 16 MB
  known_.merge(fresh_);
  known_.begin_cycle(capacity);
}

// It is rare, so it stays out of the look-ups' vectorised code.
[[gnu::noinline]] const OverlapMap& SharedOverlaps::map_of(const OverlapProblem& problem) {
  const auto& [density, window, half_box, spacing] = problem;
  const Cache::Key key{
      static_cast<double>(density->id()), window.x(), window.y(), half_box.x(), half_box.y(), spacing.x(), spacing.y()};
  if (const OverlapMap* known = known_.find(key)) return *known;
  std::unique_lock lock(fresh_mutex_);
  if (const OverlapMap* fresh = fresh_.find(key)) return *fresh;
  lock.unlock();

  thread_local Spline stretched;
  density->stretch_window(problem.stretch(), stretched);
  density->fill_coefficients(stretched);
  OverlapMap map;
  map.convolve(stretched, {half_box.x(), half_box.y(), 1},
               spacing.cwiseMax(Eigen::Array2d(stretched.x.spacing(), stretched.y.spacing())));
  lock.lock();
  return fresh_.insert(key, std::move(map));
}

}  // namespace riskway
