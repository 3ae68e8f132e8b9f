#pragma once

// Failure probabilities with closed forms, in standard normal coordinates.

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "planner/base/random.hpp"
#include "sim/experiments/rare_events/importance_sampler.hpp"

namespace riskway {

struct RareProblem {
  std::string name;
  int dimensions = 0;
  double truth = 0;
  /// The margin at a point, where `noise` is a standard normal number that the seed draws. It fails at 0 or less.
  std::function<double(const Eigen::VectorXd& point, double noise)> margin;
  bool shows_margin = true;
};

inline std::vector<RareProblem> rare_problems(double p) {
  using Point = const Eigen::VectorXd&;
  const auto beyond = [](double tail) { return -normal_quantile(tail); };
  const double edge = beyond(p);
  const double half = beyond(p / 2);
  const auto diagonal = [](Point x) { return x.sum() / std::sqrt(static_cast<double>(x.size())); };
  const auto half_space = [=](Point x, double /*noise*/) { return edge - diagonal(x); };
  const double radius = std::sqrt(2 * boost::math::gamma_q_inv(2.5, p));
  const double band = p / (2 * normal_share(-1));
  return {
      {"a tail of one parameter", 1, p, half_space},
      {"a half-space of 10", 10, p, half_space},
      {"the same without a margin", 10, p, half_space, false},
      {"two opposite regions of 10", 10, p, [=](Point x, double /*noise*/) { return half - std::abs(diagonal(x)); }},
      {"two regions of 10, one behind a steep margin", 10, p - p * p / 4,
       [=](Point x, double /*noise*/) { return std::min(half - x[0], 5 * (half - diagonal(x.tail(9)))); }},
      {"a corner of 4 uniform ones", 4, p,
       [=](Point x, double /*noise*/) { return 1 - std::pow(p, 0.25) - normal_share(x.minCoeff()); }},
      {"outside a sphere of 5", 5, p, [=](Point x, double /*noise*/) { return radius - x.norm(); }},
      {"a narrow band of 3", 3, p,
       [=](Point x, double /*noise*/) {
         return std::max(std::abs(normal_share(x[0]) - 0.7) - band, 0.1 * (1 - x[1]));
       }},
      {"a half-space of 3, with a fifth of the variance from the seed", 3, p,
       [=](Point x, double noise) { return edge - std::sqrt(0.8) * diagonal(x) - std::sqrt(0.2) * noise; }},
  };
}

inline FailureProbability estimate_problem(const RareProblem& problem, std::int64_t runs, std::uint64_t repetition) {
  ImportanceSampler sampler(problem.dimensions, runs);
  std::uint64_t seed = random_stream(repetition, problem.name, std::to_string(problem.truth))() / 2;
  while (const std::optional<SamplingStage> stage = sampler.next_stage()) {
    std::vector<SampledRun> done(stage->runs);
    for (SampledRun& run : done) {
      ShortStream stream(++seed, "noise", "");
      run.draw = stage->proposal.draw(seed);
      const double margin = problem.margin(run.draw.point, normal_quantile(draw_uniform(stream)));
      run.has_failed = margin <= 0;
      if (problem.shows_margin) run.margins = {margin};
    }
    sampler.add(*stage, std::move(done));
  }
  return sampler.result();
}

}  // namespace riskway
