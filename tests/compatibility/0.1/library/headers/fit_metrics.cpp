#include "riskmap/fit_metrics.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_fit_metrics(FitMetrics& metrics, const Pmf& pmf, const Spline& map, std::span<const FitMetrics> slices) {
  fields<double>(metrics.mse, metrics.max_gradient, metrics.max_curvature, metrics.tv, metrics.support_growth);
  values<double>(support_level);
  values<Eigen::MatrixXd>(cell_masses(map, pmf.grid));
  values<FitMetrics>(fit_metrics(pmf, map), combined(slices));
}

}  // namespace compatibility
