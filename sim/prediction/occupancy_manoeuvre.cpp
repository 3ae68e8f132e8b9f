#include "sim/prediction/given_futures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace riskway {
namespace {

constexpr double time_rounding = 1e-3;  // s

std::vector<Pose> slice_poses(const Occupancy& occupancy, double heading) {
  std::vector<Pose> poses;
  for (const auto& [grid, mass] : occupancy.pmfs) {
    Eigen::Vector2d moment = Eigen::Vector2d::Zero();
    for (Eigen::Index cell = 0; cell < mass.size(); ++cell) moment += mass(cell) * grid.centre(cell);
    poses.push_back({moment / mass.sum(), heading});
  }
  head_along_travel(poses, occupancy.times);
  return poses;
}

/// A slice of the file, as seen from its own pose.
struct BlendPart {
  const Pmf* pmf;
  Pose pose;
  double share;

  /// Widens the box to hold every cell, but for far tails that together have under 1e-6 of the mass.
  void extend(Eigen::Array2d& lower, Eigen::Array2d& upper) const {
    const double negligible = 1e-6 * pmf->mass.sum() / static_cast<double>(pmf->mass.size());
    const Eigen::Matrix2d to_local = pose.rotation().transpose();
    const Eigen::Array2d half_cell =
        to_local.cwiseAbs() * Eigen::Vector2d(pmf->grid.x.cell_size(), pmf->grid.y.cell_size()) / 2;
    for (Eigen::Index cell = 0; cell < pmf->mass.size(); ++cell) {
      if (pmf->mass(cell) <= negligible) continue;
      const Eigen::Array2d centre = to_local * (pmf->grid.centre(cell) - pose.position);
      lower = lower.min(centre - half_cell);
      upper = upper.max(centre + half_cell);
    }
  }
};

/// Blends the parts in a window round them all, and sets knots enough to keep about what the file's cells resolve.
Pmf blended_pmf(const std::vector<BlendPart>& parts, FitOptions& options) {
  constexpr double cells_per_span = 1.5;
  constexpr double max_knots = 48;
  Eigen::Array2d lower = Eigen::Array2d::Constant(std::numeric_limits<double>::infinity());
  Eigen::Array2d upper = -lower;
  for (const BlendPart& part : parts) part.extend(lower, upper);
  const Grid& source = parts[0].pmf->grid;
  const double spacing = cells_per_span * std::min(source.x.cell_size(), source.y.cell_size());
  const auto axis = [&](int k) {
    const int room = options.degree[k] - 1;  // spans on each side, for the zero edges
    const double extent = upper[k] - lower[k];
    const double wanted = std::min(std::ceil(extent / spacing) + 2 * room + 1, max_knots);
    options.knots[k] = std::max(options.knots[k], static_cast<int>(wanted));
    const int spans = options.knots[k] - 1;
    const double margin = room * extent / (spans - 2 * room);
    return GridAxis{lower[k] - margin, upper[k] + margin, 2 * spans};
  };
  Pmf pmf{{axis(0), axis(1)}, {}};
  pmf.mass.setZero(pmf.grid.x.cells, pmf.grid.y.cells);
  for (const auto& [slice, pose, share] : parts) add_mass(*slice, {pose.to_local({0, 0}), -pose.heading}, share, pmf);
  return pmf;
}

}  // namespace

void check_covers(const Occupancy& occupancy, const Horizon& horizon) {
  const std::vector<double>& times = occupancy.times;
  if (times.size() == 1) return;
  if (times.front() > horizon.step() + time_rounding || times.back() < horizon.duration - time_rounding) {
    throw std::invalid_argument(
        fmt::format("the slices go from t = {:g} s to {:g} s, but the prediction is needed from 0 to {:g} s ahead; "
                    "add slices or look less far ahead",
                    times.front(), times.back(), horizon.duration));
  }
}

Manoeuvre occupancy_manoeuvre(const Occupancy& occupancy, const PredictionSetup& setup, double heading) {
  if (occupancy.times.front() != setup.delay || occupancy.times.back() < setup.horizon.duration)
    check_covers(occupancy, setup.horizon);
  const std::vector<double>& times = occupancy.times;
  const std::vector<Pose> poses = slice_poses(occupancy, heading);
  Manoeuvre manoeuvre{"occupancy", {}, {}};
  for (int node = 0; node < setup.horizon.nodes(); ++node) {
    const double time = setup.delay + node * setup.horizon.step();
    const std::size_t after = std::ranges::lower_bound(times.begin(), times.end() - 1, time) - times.begin();
    const std::size_t before = after == 0 ? 0 : after - 1;
    const double share = after == before ? 1 : std::min(1.0, (time - times[before]) / (times[after] - times[before]));
    std::vector<BlendPart> parts{{&occupancy.pmfs[before], poses[before], 1 - share},
                                 {&occupancy.pmfs[after], poses[after], share}};
    std::erase_if(parts, [](const BlendPart& part) { return part.share < 1e-6; });

    FitOptions options = setup.settings.fit_options();
    Pmf pmf = blended_pmf(parts, options);
    manoeuvre.map.slices.push_back(
        {node * setup.horizon.step(), interpolate(poses[before], poses[after], share), fit(pmf, options)});
    if (setup.keep_pmfs) manoeuvre.pmfs.push_back(std::move(pmf));
  }
  return manoeuvre;
}

}  // namespace riskway
