#pragma once

// The report's charts, as HTML.

#include <string>

#include "sim/paper/study.hpp"

namespace riskway::paper {

/// The PMF beside its maps under the three chosen weights, all on one scale.
std::string contour_figures(const CaseStudy& result);

/// MSE against TV for each case's sweep.
std::string pareto_figures(const Study& study);

/// The example trajectory over the intensity, at the paper's four times.
std::string snapshot_figures(const OcpStudy& ocp);

}  // namespace riskway::paper
