#pragma once

#include <span>
#include <vector>

#include "riskmap/fit.hpp"

namespace riskway {

/// How many independent samples the PMF seems to have been counted from: its masses vary by mass / that number.
/// Masses that are multiples of one count tell it exactly. Otherwise it comes from the PMF's finest ripples, and is
/// huge or infinite for a smooth PMF.
double effective_samples(const Pmf& pmf);

/// For each PMF, the weights whose map is expected to be nearest to the density that the PMF was sampled from, in mean
/// squared error. They sum to 10. The rest of the fit comes from `options`, and all PMFs need the same cells.
///
/// The expectation is after Stein's risk estimate: the misfit, plus twice the noise that the fit follows. The latter
/// is measured by refitting with small perturbations, so it holds for the real, non-negative and normalised fit.
/// Throws as Fitter does.
std::vector<FitWeights> auto_weights(std::span<const Pmf> pmfs, const FitOptions& options);

}  // namespace riskway
