#include "riskmap/risk_measures.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_measures(PathPoint& point, RiskMeasures& measures) {
  fields<double>(point.time, measures.poisson, measures.log_p_safe, measures.cvar);
  fields<Eigen::Vector2d>(point.position);
  fields<int>(measures.value_at_risk);
  fields<std::optional<double>>(measures.tail_mean);
  values<double>(std::as_const(measures).p_safe(), std::as_const(measures).p_collision());
}

void use_exposure(std::span<const IntensityMap> maps, std::span<const PathPoint> path, std::span<const double> numbers,
                  double x) {
  values<double>(exposure(maps, path, x), exposure(maps, path, x, TimeRule::swept),
                 exposure(maps, path, x, TimeRule::trapezoid));
  values<std::vector<double>>(count_distribution(numbers));
  values<RiskMeasures>(risk_measures(numbers, x, x));
}

}  // namespace compatibility
