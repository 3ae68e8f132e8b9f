#include "riskmap/intensity_map.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_pose(Pose& pose, const Pose& given, const Eigen::Vector2d& point) {
  fields<Eigen::Vector2d>(pose.position);
  fields<double>(pose.heading);
  values<Eigen::Matrix2d>(given.rotation());
  values<Eigen::Vector2d>(given.to_world(point), given.to_local(point));
}

void use_jet(Jet2& jet, const Jet2& other, double x) {
  fields<Jet<2>>(jet, jet += other);
  fields<double>(jet.value);
  fields<Eigen::Vector2d>(jet.gradient);
  fields<Jet2::Gradient>(jet.gradient);
  fields<Eigen::Matrix2d>(jet.hessian);
  fields<Jet2::Hessian>(jet.hessian);
  values<Jet2>(Jet2::variable(x, 0), jet + other, jet - other, jet * other, -other);
  values<Jet2>(other + x, x + other, other - x, x - other, other * x, x * other, other / x);
}

void use_slices(MapSlice& slice, SliceBlend& blend, const Spline& density, double time) {
  fields<double>(slice.time, blend.share);
  fields<Pose>(slice.pose);
  fields<Spline>(slice.density);
  values<Moments>(std::as_const(slice).moments());
  values<MapSlice>(centred_slice(time, density));
  fields<const MapSlice*>(blend.before, blend.after);
  values<Pose>(std::as_const(blend).pose());
}

void use_map(IntensityMap& map, const IntensityMap& given, const Pose& start, double time) {
  fields<double>(map.weight);
  fields<std::vector<MapSlice>>(map.slices);
  values<SliceBlend>(given.blend_at(time));
  values<Pose>(given.pose_at(time));
  values<IntensityMap>(given.placed_at(start));
  values<Eigen::Vector2d>(given.velocity_at_slice(0));
}

void use_intensity(std::span<const IntensityMap> maps, const Eigen::Vector2d& point, const Jet2& local,
                   const Eigen::Matrix2d& rotation, double x) {
  values<Jet2>(intensity(maps, x, point), expected_count(maps, x, point, x), rotated_to_world(local, rotation));
}

}  // namespace compatibility
