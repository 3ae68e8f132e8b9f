#include <gmock/gmock.h>

#include "sim/scenario/parameter.hpp"
#include "tools/studies/rare_problems.hpp"

namespace riskway {
namespace {

// A sample of riskway_rare_event_study.
TEST(RareEvents, IntervalsHoldTheClosedFormsAndAreNarrow) {
  int held = 0;
  int narrow = 0;
  for (const RareProblem& problem : rare_problems(1e-4)) {
    for (int repetition = 0; repetition < 2; ++repetition) {
      const Estimate estimate = estimate_problem(problem, 4000, repetition).estimate;
      held += static_cast<int>(estimate.lower <= problem.truth && problem.truth <= estimate.upper);
      narrow += static_cast<int>(estimate.upper < 3 * estimate.lower);
    }
  }
  EXPECT_GE(held, 15);  // of 18
  EXPECT_GE(narrow, 15);
}

TEST(RareEvents, WithoutAFailureThereIsOnlyThePlainRunsBound) {
  const FailureProbability result = estimate_problem(
      {"never", 3, 0, [](const Eigen::VectorXd& /*point*/, double /*noise*/) { return 1.0; }}, 1000, 0);
  EXPECT_EQ(result.why_no_value, "no run failed");
  EXPECT_GT(result.plain_runs, 400);
  EXPECT_NEAR(result.estimate.upper, 1 - std::pow(0.025, 1.0 / static_cast<double>(result.plain_runs)), 1e-12);
}

TEST(RareEvents, AFailureThatTheSeedAloneDecidesIsCounted) {
  for (const int dimensions : {0, 3}) {
    const FailureProbability result = estimate_problem(
        {"seed", dimensions, 0, [](const Eigen::VectorXd& /*point*/, double noise) { return 2 - noise; }}, 4000, 0);
    EXPECT_NEAR(result.estimate.value, 0.02275, 0.01);
    EXPECT_EQ(result.why_no_value, "");
  }
}

// A draw is valid if x > 0, and then fails if x > 3.
TEST(RareEvents, TheEstimateIsAmongTheValidDraws) {
  const double truth = std::erfc(3 / std::numbers::sqrt2);
  int held = 0;
  double mean = 0;
  for (int repetition = 0, seed = 0; repetition < 40; ++repetition) {
    ImportanceSampler sampler(1, 2000);
    while (const std::optional<SamplingStage> stage = sampler.next_stage()) {
      std::vector<SampledRun> runs;
      for (int k = 0; k < stage->runs; ++k) {
        const NormalMixture::Draw draw = stage->proposal.draw(++seed);
        const double x = draw.point[0];
        runs.push_back({draw, x > 3, x > 0 ? std::vector{3 - x} : std::vector<double>(), x > 0});
      }
      sampler.add(*stage, runs);
    }
    const Estimate estimate = sampler.result().estimate;
    held += static_cast<int>(estimate.lower <= truth && truth <= estimate.upper);
    mean += estimate.value / 40;
  }
  EXPECT_GE(held, 36);
  EXPECT_NEAR(mean, truth, 0.05 * truth);
}

TEST(RareEvents, TooFewFailuresGiveNoEstimate) {
  const FailureProbability result = estimate_problem(rare_problems(1e-6).at(2), 300, 0);
  EXPECT_THAT(result.why_no_value, testing::HasSubstr("degenerated"));
  EXPECT_EQ(result.estimate.lower, 0);
}

TEST(NormalMixture, ItsDrawsHaveTheDensityThatItStates) {
  const NormalMixture mixture{
      {{0.3, Eigen::Vector2d::Zero()},
       {0.7, Eigen::Vector2d(1, -1), 1.5, Eigen::Vector2d(0.6, 0.8), Eigen::VectorXd::Constant(1, 0.2)}}};
  double tail = 0;
  for (int seed = 0; seed < 100'000; ++seed) {
    const Eigen::VectorXd point = mixture.draw(seed).point;
    if (point.x() > 1) tail += 1e-5 / mixture.density_ratio(point);
  }
  EXPECT_NEAR(tail, 0.158655, 0.005);
}

TEST(Distributions, TruncatedAndLogNormalOnesHaveTheirQuantiles) {
  EXPECT_NEAR((Parameter{"", 0, Spread::normal, {3, 2}, {3, 1e9}}.quantile(0.5)), 3 + 2 * 0.6744897502, 1e-9);
  // So far out, the excess is exponential with a rate of about 20 + 1 / 20.
  EXPECT_NEAR((Parameter{"", 0, Spread::normal, {0, 1}, {20, 30}}.quantile(0.5)), 20 + std::numbers::ln2 / 20.05, 1e-4);
  EXPECT_NEAR((Parameter{"", 0, Spread::log_normal, {5, 0.5}}.quantile(0.975)), 5 * std::exp(0.5 * 1.959963985), 1e-7);
  EXPECT_NEAR((Parameter{"", 0, Spread::log_normal, {5, 1}, {0, 5}}.quantile(0.5)), 5 * std::exp(-0.6744897502), 1e-9);
}

}  // namespace
}  // namespace riskway
