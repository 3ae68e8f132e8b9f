#include "riskmap/fit_search.hpp"

#include "types.hpp"

namespace compatibility {

using namespace riskway;

void use_search_results(FitTrial& trial, KnotSearch& search, WeightSweep& sweep) {
  fields<FitOptions>(trial.options);
  fields<FitMetrics>(trial.metrics);
  fields<std::vector<FitTrial>>(search.trials, sweep.trials);
  fields<int>(search.undetermined);
  fields<std::size_t>(search.chosen, sweep.balanced);
  fields<std::vector<std::size_t>>(sweep.front);
  values<std::size_t>(std::as_const(sweep).min_mse(), std::as_const(sweep).min_tv());
}

void use_searches(std::span<const Pmf> pmfs, std::span<const int> knots, const FitOptions& options,
                  const std::vector<FitTrial>& trials) {
  values<KnotSearch>(search_knots(pmfs, knots, knots, Edges::free));
  values<WeightSweep>(sweep_weights(pmfs, options), with_pareto_front(trials));
}

}  // namespace compatibility
