#include "sim/paper/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace riskway::paper {
namespace {

/// Whether a claim holds, and what was measured.
using Evidence = std::pair<bool, std::string>;

std::vector<Check> on_each_case(const Study& study, Evidence (*test)(const CaseStudy&)) {
  std::vector<Check> checks;
  for (const CaseStudy& result : study.cases) {
    const auto [holds, measured] = test(result);
    checks.push_back({result.test_case.name, holds, measured});
  }
  return checks;
}

/// The paper's claims are about IPOPT.
std::vector<Check> on_each_variant(const Study& study, Evidence (*test)(const OcpVariant&)) {
  std::vector<Check> checks;
  for (const OcpVariant& variant : study.ocp.variants) {
    if (variant.method == Method::riccati) continue;
    const auto [holds, measured] = test(variant);
    checks.push_back({variant.description, holds, measured});
  }
  return checks;
}

Evidence same_knots(const CaseStudy& result) {
  const FitOptions& ours = result.knots.trials.at(result.knots.chosen).options;
  return {ours.knots == result.test_case.published.knots && ours.degree == std::array{3, 3},
          fmt::format("{} knots of degree {}", fmt::join(ours.knots, " × "), fmt::join(ours.degree, " × "))};
}

Evidence closest_without_smoothing(const CaseStudy& result) {
  const FitWeights& weights = result.chosen(min_mse).options.weights;
  return {weights.tv == 0 && weights.tikhonov == 0, weights_text(weights)};
}

Evidence smoothest_by_tv(const CaseStudy& result) {
  const FitWeights& weights = result.chosen(min_tv).options.weights;
  return {weights.mse == 0.5 && weights.tv >= 8.5, weights_text(weights)};
}

Evidence balanced_by_tv(const CaseStudy& result) {
  const FitWeights& weights = result.chosen(balanced).options.weights;
  return {weights.tikhonov == 0 && std::abs(weights.tv - result.test_case.published.weights[balanced].tv) <= 1,
          weights_text(weights)};
}

Evidence smoothing_lowers_derivatives(const CaseStudy& result) {
  const FitMetrics& rough = result.trial({10, 0, 0}).metrics;
  const auto lower = std::ranges::count_if(result.sweep.trials, [&](const FitTrial& trial) {
    const FitMetrics& smooth = trial.metrics;
    return smooth.tv < rough.tv && smooth.max_gradient < rough.max_gradient &&
           smooth.max_curvature < rough.max_curvature;
  });
  const auto smoothed = std::ssize(result.sweep.trials) - 1;
  return {lower == smoothed, fmt::format("{} of {} sets of weights", lower, smoothed)};
}

Evidence tv_keeps_edges(const CaseStudy& result) {
  int steeper = 0;
  for (const double weight : {0.5, 1.0, 1.5, 2.0}) {
    const double by_tv = result.trial({10 - weight, weight, 0}).metrics.max_gradient;
    if (by_tv > result.trial({10 - weight, 0, weight}).metrics.max_gradient) ++steeper;
  }
  return {steeper == 4, fmt::format("at {} of 4 weights", steeper)};
}

Evidence saves_as_published(const std::array<Statistics, 3>& ours, const std::array<Statistics, 3>& published) {
  const auto is_saved = [&](WeightSet set) { return saving(ours, set) >= saving(published, set) / 2; };
  return {
      is_saved(balanced) && is_saved(min_tv),
      fmt::format("{:+.0f} % balanced, {:+.0f} % min-TV", -100 * saving(ours, balanced), -100 * saving(ours, min_tv))};
}

Evidence fewer_iterations(const OcpVariant& variant) {
  return saves_as_published(variant.iterations, published_iterations);
}
Evidence less_runtime(const OcpVariant& variant) { return saves_as_published(variant.runtime, published_runtime); }

Evidence steadier_objective(const OcpVariant& variant) {
  const Statistics& rough = variant.objective[min_mse];
  const auto is_steadier = [&](const Statistics& smooth) {
    return smooth.deviation < rough.deviation && smooth.max - smooth.min < rough.max - rough.min;
  };
  return {is_steadier(variant.objective[balanced]) && is_steadier(variant.objective[min_tv]),
          fmt::format("std × {:.1f} balanced, × {:.1f} min-TV", variant.objective[balanced].deviation / rough.deviation,
                      variant.objective[min_tv].deviation / rough.deviation)};
}

Check tc2_is_harder(const Study& study) {
  const auto mean_mse = [](const CaseStudy& result) {
    double sum = 0;
    for (const FitTrial& trial : result.sweep.trials) sum += trial.metrics.mse;
    return sum / static_cast<double>(result.sweep.trials.size());
  };
  const double ratio = mean_mse(study.cases.at(1)) / mean_mse(study.cases.at(0));
  return {"TC2 over TC1", ratio >= 100, fmt::format("{:.2g} times", ratio)};
}

}  // namespace

int Finding::held() const { return static_cast<int>(std::ranges::count(checks, true, &Check::holds)); }

std::string_view Finding::verdict() const {
  if (held() == 0) return "does not repeat";
  return held() == std::ssize(checks) ? "repeats" : "repeats in part";
}

std::string weights_text(const FitWeights& weights) {
  return fmt::format("{:.3g}, {:.3g}, {:.3g}", weights.mse, weights.tv, weights.tikhonov);
}

std::vector<Finding> findings_of(const Study& study) {
  return {
      {"The least MSE comes without smoothing.", "The sweep's min-MSE weights are 10, 0, 0.",
       on_each_case(study, closest_without_smoothing)},
      {"The least TV comes with the heaviest TV weight.", "The min-TV weights have 0.5 on MSE and at least 8.5 on TV.",
       on_each_case(study, smoothest_by_tv)},
      {"The best trade-off uses the TV penalty alone, at 7.5 to 8.5.",
       "The balanced weights have no Tikhonov term, and a TV weight within 1 of the paper's.",
       on_each_case(study, balanced_by_tv)},
      {"Smoothing lowers variation, gradient and curvature.",
       "Every smoothed fit has lower M2, M3 and M4 than the unsmoothed one.",
       on_each_case(study, smoothing_lowers_derivatives)},
      {"TV keeps edges better than Tikhonov, at weights up to 2.",
       "M2 is higher with TV alone than with as much Tikhonov alone.", on_each_case(study, tv_keeps_edges)},
      {"TC2 is fitted about a thousand times worse than TC1.",
       "Its mean MSE over the sweep is at least 100 times TC1's. MSE depends on the cells, which the paper does not "
       "give.",
       {tc2_is_harder(study)}},
      {"Cubic splines on 25 × 15, 40 × 40 and 20 × 25 knots suit the cases best.",
       "Our knot search picks the same. The paper gives no rule for its choice, so this is a weak test.",
       on_each_case(study, same_knots)},
      {"Smoothing saves iterations: 28 % balanced, 40 % min-TV.",
       "Both means fall by at least half as much as in the paper.", on_each_variant(study, fewer_iterations)},
      {"Smoothing saves runtime: 33 % balanced, 50 % min-TV.",
       "Both means fall by at least half as much as in the paper.", on_each_variant(study, less_runtime)},
      {"Smoothing makes the objective vary less with the start.",
       "Both have a lower standard deviation and range than min-MSE.", on_each_variant(study, steadier_objective)},
  };
}

}  // namespace riskway::paper
