#pragma once

#include <cstdint>

#include "riskmap/fit.hpp"

namespace riskway {

/// The two constraints that the paper names and leaves out. They exclude each other, as a map that covers a density
/// has more volume than it.
enum class FitConstraint : std::uint8_t {
  conservative,  ///< At the centre of every cell, the map is at least the PMF's density.
  unit_volume,   ///< The map integrates to 1.
};

/// Minimises the Fitter's objective under `constraint`, for the normalised PMF. The result is not rescaled.
/// Throws as `fit` does; the options' tolerance and iteration limit do not apply.
Spline constrained_fit(const Pmf& pmf, const FitOptions& options, FitConstraint constraint);

}  // namespace riskway
