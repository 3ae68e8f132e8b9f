#include "sim/experiments/rare_events/importance_sampler.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <numeric>
#include <utility>

namespace riskway {
namespace {

constexpr std::int64_t most_early_stages = 8;
constexpr double level_ratio = 0.1;  // of the probabilities of the near misses in two stages
constexpr double fewest_effective_failures = 10;

void add_components(std::vector<NormalComponent> components, double share, NormalMixture& mixture) {
  for (NormalComponent& component : components) {
    component.weight *= share;
    mixture.components.push_back(std::move(component));
  }
}

/// The parameters' own distribution, and wider ones, which meet failures that no margin leads to.
NormalMixture undirected(int dimensions, double plain_share, double wide_share) {
  const Eigen::VectorXd zero = Eigen::VectorXd::Zero(dimensions);
  return {{{plain_share, zero, 1}, {0.25 * wide_share, zero, 1.6}, {0.75 * wide_share, zero, 2.5}}};
}

/// The failures that lie behind no component's mean, as seen from the origin. The few that a wide draw meets in another
/// region are far out, and their weights say nothing about that region's, so they get equal ones.
std::vector<WeightedPoint> outside_of(std::span<const NormalComponent> components,
                                      std::vector<WeightedPoint> failures) {
  constexpr double least_weight = 0.06;  // a lighter one gets too few runs to move
  std::erase_if(failures, [&](const WeightedPoint& failure) {
    return std::ranges::any_of(components, [&](const NormalComponent& component) {
      return component.weight > least_weight &&
             failure.point.dot(component.mean) >= 0.75 * component.mean.squaredNorm();
    });
  });
  for (WeightedPoint& failure : failures) failure.weight = 1;
  return failures;
}

void add_failures(const std::vector<WeightedPoint>& failures, double share, double outside_share,
                  NormalMixture& mixture) {
  if (failures.empty()) return;
  const std::vector<NormalComponent> fitted = fit_components(failures);
  add_components(fitted, share, mixture);
  if (const std::vector<WeightedPoint> rest = outside_of(fitted, failures); !rest.empty())
    add_components(fit_components(rest), outside_share, mixture);
}

/// Of two probabilities, whose intervals combine on the scale of their logarithms (Zou and Donner 2008).
Estimate quotient_of(const Estimate& part, const Estimate& whole) {
  const auto end = [&](double of_part, double of_whole) {
    return std::exp(std::hypot(std::log(of_part / part.value), std::log(of_whole / whole.value)));
  };
  const double value = std::min(1.0, part.value / whole.value);
  return {value, value / end(part.lower, whole.upper), std::min(1.0, value * end(part.upper, whole.lower))};
}

NormalMixture normalised(NormalMixture mixture) {
  double total = 0;
  for (const NormalComponent& component : mixture.components) total += component.weight;
  for (NormalComponent& component : mixture.components) component.weight /= total;
  return mixture;
}

}  // namespace

// The runs with the least of a margin, which have the probability `level` together. It takes the two margins that have
// shrunk most from their usual values, of those that have not reached 0 by then.
std::vector<std::vector<WeightedPoint>> ImportanceSampler::near_misses(std::span<const double> masses,
                                                                       double level) const {
  constexpr std::size_t most_margins = 2;
  const auto fewest = static_cast<std::size_t>(std::max<std::int64_t>(5, stages_.back().runs / 12));
  std::vector<std::pair<double, std::vector<WeightedPoint>>> found;
  const std::size_t margins =
      std::ranges::max(runs_, {}, [](const SampledRun& run) { return run.margins.size(); }).margins.size();
  for (std::size_t k = 0; k < margins; ++k) {
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (k < runs_[run].margins.size() && std::isfinite(runs_[run].margins[k]))
        order.emplace_back(runs_[run].margins[k], run);
    }
    if (order.empty()) continue;
    std::ranges::sort(order);
    auto median = order.begin();
    for (double mass = 0; median + 1 != order.end() && mass < 0.5; ++median) mass += masses[median->second];
    std::vector<WeightedPoint> points;
    double mass = 0;
    double threshold = 0;
    for (const auto& [margin, run] : order) {
      if ((mass >= level && points.size() >= fewest) || margin >= median->first) break;
      points.push_back({runs_[run].draw.point, masses[run]});
      mass += masses[run];
      threshold = margin;
    }
    if (threshold > 0) found.emplace_back(threshold / median->first, std::move(points));
  }
  std::ranges::stable_sort(found, {}, [](const auto& entry) { return entry.first; });
  std::vector<std::vector<WeightedPoint>> chosen;
  for (std::size_t k = 0; k < std::min(found.size(), most_margins); ++k) chosen.push_back(std::move(found[k].second));
  return chosen;
}

std::optional<SamplingStage> ImportanceSampler::next_stage() const {
  if (!stages_.empty() && stages_.back().is_last) return std::nullopt;
  const std::int64_t size = std::clamp<std::int64_t>(budget_ / 16, 50, 2000);
  const std::int64_t left = budget_ - std::ssize(runs_);
  if (dimensions_ == 0 || budget_ < 4 * size) return {{{{{1, Eigen::VectorXd::Zero(dimensions_)}}}, budget_, true}};
  if (stages_.empty()) return {{undirected(dimensions_, 0.2, 0.8), 5 * size / 2}};

  std::vector<double> mass(densities_.size());
  std::ranges::transform(densities_, mass.begin(), [](double density) { return 1 / density; });
  std::vector<WeightedPoint> failures;
  for (std::size_t k = 0; k < runs_.size(); ++k) {
    if (runs_[k].has_failed) failures.push_back({runs_[k].draw.point, mass[k]});
  }
  const std::vector<double> weights = weights_of(failures);
  const double level = std::pow(level_ratio, stages_.size());
  // Any region of failures that the margins have not led to by then is far less likely than those that are known.
  const bool is_settled = level < level_ratio * std::reduce(weights.begin(), weights.end()) &&
                          effective_size(weights) >= 5 * fewest_effective_failures;
  const bool is_last = is_settled || std::ssize(stages_) == most_early_stages || left - size < 2 * budget_ / 5;
  const bool is_lost = effective_size(weights) < fewest_effective_failures / 2;

  const std::vector<std::vector<WeightedPoint>> misses =
      is_last && !is_lost ? std::vector<std::vector<WeightedPoint>>() : near_misses(mass, level);
  // If the last stage is likely to end with a bound, that comes from its plain runs.
  NormalMixture proposal = undirected(dimensions_, is_last && is_lost ? 1.0 : 0.15, is_last ? 0.1 : 0.2);
  const double miss_share = is_lost ? 0.6 : 0.25;
  add_failures(failures, misses.empty() ? 0.75 : 0.85 - miss_share, is_last ? 0.1 : 0.25, proposal);
  for (const std::vector<WeightedPoint>& points : misses)
    add_components(fit_components(points), miss_share / static_cast<double>(misses.size()), proposal);
  return {{normalised(std::move(proposal)), is_last ? left : size, is_last}};
}

void ImportanceSampler::add(SamplingStage stage, std::vector<SampledRun> runs) {
  stages_.push_back(std::move(stage));
  const std::size_t earlier = runs_.size();
  std::ranges::move(runs, std::back_inserter(runs_));
  if (stages_.back().is_last) return;
  densities_.resize(runs_.size());
  for (std::size_t k = 0; k < runs_.size(); ++k) {
    for (const SamplingStage& one : std::span(stages_).last(k < earlier ? 1 : stages_.size()))
      densities_[k] += static_cast<double>(one.runs) * one.proposal.density_ratio(runs_[k].draw.point);
  }
}

std::vector<WeightedPoint> ImportanceSampler::counted_failures() const {
  const SamplingStage& last = stages_.back();
  std::vector<WeightedPoint> failures;
  for (const SampledRun& run : std::span(runs_).last(last.runs)) {
    if (run.has_failed)
      failures.push_back(
          {run.draw.point, 1 / (static_cast<double>(last.runs) * last.proposal.density_ratio(run.draw.point))});
  }
  return failures;
}

FailureProbability ImportanceSampler::result() const {
  FailureProbability result;
  for (const SampledRun& run : runs_) {
    result.plain_runs += static_cast<int>(run.draw.is_plain && run.is_valid);
    result.plain_failures += static_cast<int>(run.draw.is_plain && run.has_failed);
  }
  const std::int64_t plain_draws =
      std::ranges::count_if(runs_, [](const SampledRun& run) { return run.draw.is_plain; });
  const Estimate valid =
      std::ranges::all_of(runs_, &SampledRun::is_valid)
          ? Estimate{1, 1, 1}
          : binomial_estimate(static_cast<double>(result.plain_runs), static_cast<double>(plain_draws));
  result.valid_share = valid.value;
  result.estimate =
      binomial_estimate(static_cast<double>(result.plain_failures), static_cast<double>(result.plain_runs));
  result.equivalent_runs = static_cast<double>(result.plain_runs);
  const std::vector<double> weights = weights_of(counted_failures());
  result.effective_failures = effective_size(weights);
  if (std::ranges::none_of(runs_, &SampledRun::has_failed)) {
    result.why_no_value = "no run failed";
    return result;
  }
  if (result.plain_runs == 0) {
    result.why_no_value = "no plain draw gave a valid scenario";
    return result;
  }
  if (plain_draws == budget_) return result;
  if (result.effective_failures < fewest_effective_failures) {
    result.why_no_value = "the weights have degenerated: too few failures carry them";
    return result;
  }
  // The exact binomial interval of as many plain runs as have this variance (Korn and Graubard 1998).
  const double sum = std::reduce(weights.begin(), weights.end());
  const double variance = sum * sum * (1 / result.effective_failures - 1 / static_cast<double>(stages_.back().runs));
  const double equivalent = sum * (1 - sum) / variance;
  if (!std::isfinite(equivalent) || equivalent <= static_cast<double>(plain_draws)) return result;
  Estimate weighted = binomial_estimate(sum * equivalent, equivalent);
  // Large weights are rare, so the upper end allows for one more (Fay and Feuer 1997). It has twice the largest
  // weight, as the next in a heavy tail would.
  const double largest = 2 * std::ranges::max(weights);
  const double more = std::min(sum + largest, (1 + sum) / 2);
  const double fewer = more * (1 - more) / (variance + largest * largest);
  weighted.upper = std::max(weighted.upper, binomial_estimate(more * fewer, fewer).upper);
  weighted = quotient_of(weighted, valid);
  const auto hits = static_cast<double>(result.plain_failures);
  const double misses = static_cast<double>(result.plain_runs) - hits;
  if (hits > 0 && boost::math::ibeta(hits, misses + 1, weighted.upper) < 1e-4) {  // the chance of so many or more
    result.why_no_value = "the weights have degenerated: the plain runs failed far more often than they say";
    return result;
  }
  result.estimate = weighted;
  result.equivalent_runs = equivalent * valid.value;
  return result;
}

}  // namespace riskway
