#pragma once

// Whether the maps hold where recorded road users really went.

#include <span>

#include "sim/experiments/calibration/displacement_errors.hpp"

namespace riskway {

/// The probabilities of the regions whose size is measured.
inline constexpr std::array<double, 2> region_masses{0.9, 0.99};

/// Of the smallest regions of a density, which are those where it is highest.
struct DensityRegions {
  double mass = 1;                                   ///< of the one that just holds a given point
  std::array<double, region_masses.size()> areas{};  ///< m^2
  double density = 0;                                ///< 1/m^2 at that point
};

DensityRegions regions_of(std::span<const Manoeuvre> maps, double time, const Eigen::Vector2d& point);

/// One prediction of one actor for one time.
struct CoverageCase {
  ActorType type = ActorType::car;
  int ahead = 0;  ///< index of the nearest of `coverage_times`
  DensityRegions regions;
  Eigen::Vector2d miss;                        ///< of keeping its velocity, along its heading and across (m)
  bool is_built_in = false;                    ///< whether the motion model made the prediction
  std::optional<DisplacementErrors> errors{};  ///< of the whole path, for the last time
};

/// The cases of each actor that has any, as `replay_moments` has them, by the scenario's predictor.
std::vector<std::vector<CoverageCase>> measure_coverage(const Scenario& scenario, Half half, double spacing);

}  // namespace riskway
