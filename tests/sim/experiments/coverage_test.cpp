#include <gmock/gmock.h>

#include "planner/base/random.hpp"
#include "sim/experiments/campaign/aggregate.hpp"
#include "tests/support/pairs.hpp"

namespace riskway {
namespace {

/// The share of 8,000 experiments whose 95 % interval holds the truth. Its standard error is 0.0025.
template <class Experiment>
double coverage_of(double truth, const Experiment& experiment) {
  constexpr int trials = 8000;
  std::mt19937_64 stream(5);
  int covered = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const Estimate estimate = experiment(stream);
    covered += static_cast<int>(estimate.lower <= truth && truth <= estimate.upper);
  }
  return covered / static_cast<double>(trials);
}

constexpr double least_coverage = 0.935;

TEST(Coverage, OfAPairedDifference) {
  for (const int pairs : {3, 12, 50}) {
    for (const std::array<double, 2> rates :
         {std::array{0.0, 0.01}, {0, 0.08}, {0, 0.18}, {0.2, 0}, {0.02, 0.05}, {0.3, 0.3}, {0.5, 0.5}, {0.1, 0.85}}) {
      const auto experiment = [&](std::mt19937_64& stream) {
        ClusteredMean change;
        for (int pair = 0; pair < pairs; ++pair) {
          const double draw = draw_uniform(stream);
          change.add({(draw > 1 - rates[1] ? 1.0 : 0.0) - (draw < rates[0] ? 1.0 : 0.0), 1});
        }
        return change.mean_within(-1, 1);
      };
      EXPECT_GT(coverage_of(rates[1] - rates[0], experiment), least_coverage)
          << pairs << ' ' << rates[0] << ' ' << rates[1];
    }
  }
}

// Most pairs have the same score, or nearly, and a few lose much of it.
TEST(Coverage, OfAScoresChangeWhenDifferencesAreRare) {
  for (const double rate : {0.02, 0.07}) {
    for (const double noise : {0.0, 0.01}) {
      const auto experiment = [&](std::mt19937_64& stream) {
        test::Pairs pairs;
        for (int pair = 0; pair < 40; ++pair)
          pairs.add({.score = 0.95}, {.score = draw_uniform(stream) < rate ? 0 : 0.95 + noise * draw_normal(stream)});
        return pairs.difference("score").change;
      };
      EXPECT_GT(coverage_of(-0.95 * rate, experiment), least_coverage) << rate << ' ' << noise;
    }
  }
}

// One scenario in ten is lost altogether, and the others differ in a pair now and then.
TEST(Coverage, OfAChangeOverScenariosOfWhichFewDiffer) {
  const auto experiment = [&](std::mt19937_64& stream) {
    test::Pairs pairs;
    for (int scenario = 0; scenario < 10; ++scenario) {
      const double rate = draw_uniform(stream) < 0.1 ? 1 : 0.01;
      for (int run = 0; run < 10; ++run) pairs.add({}, {draw_uniform(stream) < rate}, run > 0);
    }
    return pairs.difference("collision").change;
  };
  EXPECT_GT(coverage_of(0.109, experiment), least_coverage);
}

TEST(Coverage, OfARateOverScenariosThatDrawAlike) {
  for (const double alike : {1.0, 0.8}) {
    const auto experiment = [&](std::mt19937_64& stream) {
      RunCounts counts;
      for (int seed = 0; seed < 5; ++seed) {
        const double luck = draw_uniform(stream);
        for (int scenario = 0; scenario < 10; ++scenario) {
          const bool collides = (draw_uniform(stream) < alike ? luck : draw_uniform(stream)) < 0.2;
          counts.add(10 * seed + scenario, seed, collides ? "collision" : "goal", !collides, 1);
        }
      }
      return counts.rate_of("collision");
    };
    EXPECT_GT(coverage_of(0.2, experiment), least_coverage) << alike;
  }
}

// Each scenario has its own effect, so its 10 runs say little more than one.
TEST(Coverage, OfAChangeOverScenariosWhoseRunsAreAlike) {
  for (const int count : {4, 20}) {
    const auto changes = [&](std::mt19937_64& stream) {
      test::Pairs pairs;
      for (int scenario = 0; scenario < count; ++scenario) {
        const double rate = draw_uniform(stream) < 0.3 ? 0.9 : 0;
        const double delay = 1 + 2 * draw_normal(stream);
        for (int run = 0; run < 10; ++run)
          pairs.add({false, true, true, 10},
                    {draw_uniform(stream) < rate, true, true, 10 + delay + draw_normal(stream)}, run > 0);
      }
      return pairs;
    };
    for (const auto& [name, truth] : {std::pair("collision", 0.27), {"trip_time", 1}}) {
      EXPECT_GT(coverage_of(truth, [&](std::mt19937_64& stream) { return changes(stream).difference(name).change; }),
                least_coverage);
    }
  }
}

TEST(Coverage, OfAComparisonsMeans) {
  for (const int pairs : {3, 12}) {
    for (const std::string measure : {"trip_time", "max_jerk"}) {
      const auto experiment = [&](std::mt19937_64& stream) {
        test::Pairs comparison;
        for (int pair = 0; pair < pairs; ++pair) {
          const double shared = 10 * std::exp(0.2 * draw_normal(stream));
          const double first = shared + 0.3 * draw_normal(stream);
          const double second = shared + 0.5 + 0.3 * draw_normal(stream);
          comparison.add({false, true, true, first, first}, {false, true, true, second, second});
        }
        return comparison.difference(measure).change;
      };
      EXPECT_THAT(coverage_of(0.5, experiment), testing::DoubleNear(0.95, 0.02)) << pairs << ' ' << measure;
    }
  }
}

/// Each case is run with `settings` settings, which share its luck with the probability `alike`.
RunCounts simulated_sweep(int cases, int settings, double rate, double alike, std::mt19937_64& stream) {
  RunCounts counts;
  for (int number = 0; number < cases; ++number) {
    const double luck = draw_uniform(stream);
    const double time = 10 * std::exp(0.1 * draw_normal(stream) - 0.005);  // its mean is 10
    for (int setting = 0; setting < settings; ++setting) {
      const bool collides = (draw_uniform(stream) < alike ? luck : draw_uniform(stream)) < rate;
      counts.add(number, number, collides ? "collision" : "goal", !collides, time);
    }
  }
  return counts;
}

TEST(Coverage, OfASweepsRatesAloneAndPooled) {
  for (const int cases : {3, 12}) {
    for (const double rate : {0.01, 0.1, 0.5}) {
      for (const std::pair<int, double>& design : {std::pair(1, 1.0), {6, 1}, {6, 0.7}}) {
        const auto experiment = [&](std::mt19937_64& stream) {
          return simulated_sweep(cases, design.first, rate, design.second, stream).rate_of("collision");
        };
        EXPECT_GT(coverage_of(rate, experiment), least_coverage) << cases << ' ' << rate << ' ' << design.first;
      }
    }
  }
}

TEST(Coverage, OfASweepsTripTimeAloneAndPooled) {
  for (const int cases : {3, 12}) {
    for (const int settings : {1, 6}) {
      const auto experiment = [&](std::mt19937_64& stream) {
        return simulated_sweep(cases, settings, 0.05, 0.7, stream).trip_time().mean();
      };
      EXPECT_THAT(coverage_of(10, experiment), testing::DoubleNear(0.95, 0.02)) << cases << ' ' << settings;
    }
  }
}

}  // namespace
}  // namespace riskway
