#include "planner/ocp/hidden_field.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

namespace riskway {
namespace {

constexpr int spline_order = 3;
constexpr int flat_end =
    2;  // further coefficients at each end that repeat the outermost, so that the spline levels out

/// A basis whose inner coefficients stand for `count` values that are `step` apart.
SplineBasis basis_over(double first, double step, int count) {
  return {first - step, first + count * step, count + 2, spline_order};
}

/// Past the domain, the value at its end.
SplineBasis::Local clamped_at(const SplineBasis& basis, double x) {
  SplineBasis::Local local = basis.at(std::clamp(x, basis.lower(), basis.upper()));
  if (!basis.covers(x)) local.slope = local.curvature = {};
  return local;
}

}  // namespace

// The coefficients are the values themselves, which smooths the field and keeps it from going negative.
HiddenField::HiddenField(const HiddenUsers& hidden, const Reference& reference, const Task& task,
                         const Horizon& horizon, const VehicleState& ego) {
  constexpr int offsets = 5;
  constexpr int speed_knots = 6;
  const Vehicle& vehicle = task.vehicle;
  const Corridor& corridor = *reference.corridor;
  const double top_speed =
      1.2 * task.cruise_speed * std::ceil(std::max(1.0, ego.ground_speed() / (1.2 * task.cruise_speed)));
  const double step = std::max(vehicle.length / 4, top_speed * horizon.step() / 2);
  const double first_station = step * std::floor((reference.ego_station - vehicle.length / 2) / step);
  const int stations = static_cast<int>((top_speed * horizon.duration + vehicle.length) / step) + 2;
  const double side_step = vehicle.width / 2;
  const double first_offset =
      side_step *
      (std::round(corridor.locate(ego.pose.position, reference.ego_station).offset / side_step) - (offsets - 1) / 2.0);
  bases_ = {basis_over(first_station, step, stations), basis_over(first_offset, side_step, offsets),
            SplineBasis(0, top_speed, speed_knots, spline_order)};

  // From the way that it goes to the way that it faces.
  const double travel = corridor.pose_at(reference.ego_station).heading;
  const double turn = vehicle.moves_sideways() ? ego.pose.heading - travel : (1 - reference.direction) * pi / 2;
  const int speeds = bases_[2].size();
  std::vector<std::vector<double>> values(static_cast<std::size_t>(stations) * offsets, std::vector<double>(speeds));
  // Neighbouring stations share their patches.
  constexpr int block = 8;
  tbb::parallel_for(0, stations, block, [&](int first) {
    const double middle = first_station + (first + (block - 1) / 2.0) * step;
    const double aside = side_step * (offsets - 1) / 2;
    const std::vector<HiddenUsers::Patch> patches =
        hidden.patches_near(corridor.pose_at(middle, first_offset + aside).to_world({vehicle.length / 2, 0}),
                            aside + step * block / 2, top_speed);
    for (int row = first * offsets; row < std::min(stations, first + block) * offsets && !patches.empty(); ++row) {
      const auto [i, j] = std::div(row, offsets);
      const double station = first_station + i * step;
      const double offset = first_offset + j * side_step;
      std::vector<HiddenUsers::Approach> approaches;
      for (int k = 0; k < speeds; ++k) {
        const double speed = bases_[2].centroid(k);
        const Pose last_chance = corridor.pose_at(station - hidden.stopping_distance(speed), offset);
        approaches.push_back({speed, {last_chance.position, last_chance.heading + turn}});
      }
      values[row] = hidden.contacts_per_metre(patches, corridor.pose_at(station, offset), approaches);
    }
  });
  if (std::ranges::all_of(values, [](const std::vector<double>& row) { return std::ranges::max(row) == 0; })) return;
  for (int i = 0; i < bases_[0].size(); ++i) {
    for (int j = 0; j < bases_[1].size(); ++j) {
      const int row = std::clamp(i - flat_end, 0, stations - 1) * offsets + std::clamp(j - flat_end, 0, offsets - 1);
      coefficients_.insert(coefficients_.end(), values[row].begin(), values[row].end());
    }
  }
}

Jet<3> HiddenField::at(double station, double offset, double speed) const {
  Jet<3> total;
  if (!std::isfinite(station + offset + speed)) return total;
  const auto factor = [](const SplineBasis::Local& local, int k, int axis) {
    return chain(Jet<3>::variable(0, axis), local.value.at(k), local.slope.at(k), local.curvature.at(k));
  };
  const std::array local{clamped_at(bases_[0], station), clamped_at(bases_[1], offset), clamped_at(bases_[2], speed)};
  for (int i = 0; i <= spline_order; ++i) {
    Jet<3> across;
    for (int j = 0; j <= spline_order; ++j) {
      const int first =
          ((local[0].first + i) * bases_[1].size() + local[1].first + j) * bases_[2].size() + local[2].first;
      const Eigen::Map<const Eigen::Vector4d> row(&coefficients_[first]);
      if (row.isZero(0)) continue;
      const auto sum = [&](const SplineBasis::Local::Row& weights) {
        return row.dot(Eigen::Map<const Eigen::Vector4d>(weights.data()));
      };
      across += factor(local[1], j, 1) *
                chain(Jet<3>::variable(0, 2), sum(local[2].value), sum(local[2].slope), sum(local[2].curvature));
    }
    total += factor(local[0], i, 0) * across;
  }
  return total;
}

}  // namespace riskway
