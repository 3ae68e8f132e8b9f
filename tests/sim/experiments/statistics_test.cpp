#include "sim/base/statistics.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "planner/base/random.hpp"
#include "sim/experiments/falsification/cross_entropy.hpp"
#include "tests/support/pairs.hpp"

namespace riskway {
namespace {

TEST(Statistics, BinomialBoundsLeaveTheirTails) {
  EXPECT_NEAR(binomial_estimate(0, 50).upper, 1 - std::pow(0.025, 1.0 / 50), 1e-12);
  EXPECT_NEAR(binomial_estimate(50, 50).lower, std::pow(0.025, 1.0 / 50), 1e-12);
  const auto [value, lower, upper] = binomial_estimate(1, 10);
  EXPECT_NEAR(1 - std::pow(1 - lower, 10), 0.025, 1e-12);
  EXPECT_NEAR(std::pow(1 - upper, 10) + 10 * upper * std::pow(1 - upper, 9), 0.025, 1e-12);
}

TEST(Statistics, ABoundedMeanOfZerosAndOnesHasTheBinomialBounds) {
  for (const int hits : {0, 1, 7, 20}) {
    ClusteredMean mean;
    for (int k = 0; k < 20; ++k) mean.add({k < hits ? 3.0 : 0.0, 3});
    EXPECT_NEAR(mean.mean_within(0, 1).lower, binomial_estimate(hits, 20).lower, 1e-9) << hits;
    EXPECT_NEAR(mean.mean_within(0, 1).upper, binomial_estimate(hits, 20).upper, 1e-9) << hits;
  }
}

TEST(Statistics, TestsHaveTheirClosedForms) {
  EXPECT_NEAR(sign_test(1, 7), 9.0 / 256, 1e-12);
  Tally two;  // with one degree of freedom, Student's distribution is Cauchy's
  two.add(1);
  two.add(3);
  EXPECT_NEAR(ClusteredMean(std::array<RatioPart, 2>{{{0, 1}, {2, 1}}}).p_value(), 0.25, 1e-12);
  EXPECT_NEAR(two.mean().upper, 2 + std::tan(0.475 * std::numbers::pi), 1e-9);
}

/// The share of 2,000 comparisons of 200 pairs that raise an alarm, where the second planner is worse by so much.
double alarm_rate(double more_collisions, double more_time) {
  std::mt19937_64 stream(7);
  const auto run = [&](double collisions, double time) {
    const bool collided = draw_uniform(stream) < collisions;
    return RunResult{collided, !collided && draw_uniform(stream) < 0.95, draw_uniform(stream) < 0.7,
                     time * std::exp(0.1 * draw_normal(stream)), std::exp(draw_normal(stream))};
  };
  int alarms = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    test::Pairs comparison;
    for (int pair = 0; pair < 200; ++pair) {
      const RunResult first = run(0.1, 10);
      comparison.add(first, run(0.1 + more_collisions, 10 + more_time));
    }
    alarms += static_cast<int>(comparison.raise_an_alarm({.level = 0.05, .tolerance = 0}));
  }
  return alarms / 2000.0;
}

TEST(Comparison, FalseAlarmsStayAtTheLevelAndWorsePlannersAreFlagged) {
  const double false_alarms = alarm_rate(0, 0);
  EXPECT_LT(false_alarms, 0.05);
  EXPECT_GT(false_alarms, 0.02);
  EXPECT_GT(alarm_rate(0.2, 0), 0.95);
  EXPECT_GT(alarm_rate(0, 0.6), 0.95);
}

TEST(CrossEntropy, FindsARareRegionInAFewGenerations) {
  // The first margin is below 0 in one of 4,000 random draws. The second is always nearer to 0, but never gets there.
  std::vector<int> tries;
  for (int seed = 0; seed < 21; ++seed) {
    CrossEntropySearch search(4, seed);
    int runs = 0;
    for (bool has_failed = false; !has_failed && runs < 4000; runs += CrossEntropySearch::generation_size) {
      const std::vector<Eigen::VectorXd> points = search.propose();
      std::vector<std::vector<double>> margins;
      for (const Eigen::VectorXd& point : points) {
        margins.push_back({6 - point[0] + point[1] - point[2], 0.5 + 1e-3 * point[3]});
        has_failed = has_failed || margins.back()[0] < 0;
      }
      search.learn(points, margins);
    }
    tries.push_back(runs);
  }
  std::ranges::sort(tries);
  EXPECT_LE(tries[10], 40);
}

}  // namespace
}  // namespace riskway
