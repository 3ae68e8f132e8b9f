#include "riskmap/intensity_map.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "riskmap/field/disk_integral.hpp"

namespace riskway {
namespace {

/// Sums `read(density, local point)` over the maps.
template <class Read>
Jet2 superpose(std::span<const IntensityMap> maps, double time, const Eigen::Vector2d& point_world, const Read& read) {
  Jet2 total;
  for (const IntensityMap& map : maps) {
    const auto [before, after, share] = map.blend_at(time);
    const Pose pose = interpolate(before->pose, after->pose, share);
    const Eigen::Vector2d local = pose.to_local(point_world);
    Jet2 blend = (1 - share) * read(before->density, local);
    if (share > 0) blend += share * read(after->density, local);
    total += map.weight * rotated_to_world(blend, pose.rotation());
  }
  return total;
}

}  // namespace

Moments MapSlice::moments() const {
  const Moments local = density.moments();
  return {pose.to_world(local.mean), pose.rotation() * local.covariance * pose.rotation().transpose()};
}

MapSlice centred_slice(double time, Spline density_world) {
  const Eigen::Vector2d mean = density_world.moments().mean;
  auto& [x, y, coefficients] = density_world;
  x = {x.lower() - mean.x(), x.upper() - mean.x(), x.knots(), x.degree()};
  y = {y.lower() - mean.y(), y.upper() - mean.y(), y.knots(), y.degree()};
  return {time, {mean, 0}, std::move(density_world)};
}

SliceBlend IntensityMap::blend_at(double time) const {
  if (slices.empty()) throw std::invalid_argument("an intensity map needs at least one slice");
  const auto after = std::ranges::upper_bound(slices, time, {}, &MapSlice::time);
  if (after == slices.begin()) return {&*after, &*after, 0};
  const MapSlice& before = *(after - 1);
  if (after == slices.end()) return {&before, &before, 0};
  return {&before, &*after, (time - before.time) / (after->time - before.time)};
}

IntensityMap IntensityMap::placed_at(const Pose& start) const {
  IntensityMap placed = *this;
  for (MapSlice& slice : placed.slices) {
    slice.pose = {start.to_world(slice.pose.position), start.heading + slice.pose.heading};
  }
  return placed;
}

Eigen::Vector2d IntensityMap::velocity_at_slice(int index) const {
  const MapSlice& before = slices.at(std::max(index - 1, 0));
  const MapSlice& after = slices.at(std::min(index + 1, static_cast<int>(slices.size()) - 1));
  if (&before == &after) return Eigen::Vector2d::Zero();
  return (after.pose.position - before.pose.position) / (after.time - before.time);
}

Jet2 intensity(std::span<const IntensityMap> maps, double time, const Eigen::Vector2d& point_world) {
  return superpose(maps, time, point_world,
                   [](const Spline& density, const Eigen::Vector2d& local) { return density.at(local); });
}

Jet2 expected_count(std::span<const IntensityMap> maps, double time, const Eigen::Vector2d& centre_world,
                    double radius) {
  return superpose(maps, time, centre_world, [radius](const Spline& density, const Eigen::Vector2d& local) {
    return disk_integral(density, local, radius);
  });
}

}  // namespace riskway
