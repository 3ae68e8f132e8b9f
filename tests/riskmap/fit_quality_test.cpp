#include <gmock/gmock.h>

#include <random>

#include "riskmap/auto_weights.hpp"
#include "riskmap/constrained_fit.hpp"
#include "riskmap/fit_search.hpp"
#include "tests/support/fit_objective.hpp"
#include "tests/support/maps.hpp"

namespace riskway {
namespace {

TEST(FitMetrics, MatchTheClosedFormsOfANormalDensity) {
  const double sigma = 1.5;
  const double peak = 1 / (2 * pi * sigma * sigma);
  const Pmf pmf = test::normal_pmf(sigma, sigma, 120);
  const FitMetrics metrics = fit_metrics(pmf, fit(pmf, {.knots = {60, 60}, .weights = {1, 0, 0}}));
  EXPECT_LT(metrics.mse, 1e-15);
  EXPECT_NEAR(metrics.max_gradient / (peak * std::exp(-0.5) / sigma), 1, 1e-3);
  EXPECT_NEAR(metrics.max_curvature / (std::sqrt(2) * peak / (sigma * sigma)), 1, 1e-2);
  EXPECT_NEAR(metrics.tv / (pi * peak * peak), 1, 1e-4);
  EXPECT_NEAR(metrics.support_growth, 0, 2e-3);
}

TEST(FitMetrics, ErrorAndGrowthOfAFlatMapOverHalfFilledCells) {
  Pmf pmf{{{0, 4, 4}, {0, 1, 2}}, Eigen::MatrixXd::Zero(4, 2)};
  pmf.mass.col(0).setConstant(7);
  const FitMetrics metrics = fit_metrics(pmf, {{0, 4, 2, 2}, {0, 1, 2, 2}, Eigen::MatrixXd::Constant(3, 3, 0.25)});
  EXPECT_DOUBLE_EQ(metrics.mse, 1.0 / 64);
  EXPECT_DOUBLE_EQ(metrics.support_growth, 1);
  EXPECT_NEAR(metrics.tv + metrics.max_gradient + metrics.max_curvature, 0, 1e-12);
}

TEST(ConstrainedFit, AConservativeMapHasMoreVolumeThanOne) {
  const Pmf pmf = test::block_and_spike();
  const FitOptions options{.knots = {10, 10}, .edges = Edges::free};
  EXPECT_LT((cell_masses(fit(pmf, options), pmf.grid) - pmf.mass).minCoeff(), -0.1);
  const Spline map = constrained_fit(pmf, options, FitConstraint::conservative);
  EXPECT_NEAR((cell_masses(map, pmf.grid) - pmf.mass)(15, 12), 0, 1e-9);
  EXPECT_GT(map.volume(), 1.5);
}

TEST(ConstrainedFit, UnitVolumeAsAConstraintBeatsNormalisingAfterwards) {
  const Pmf pmf = test::block_and_spike();
  const FitOptions options{.knots = {10, 10}, .weights = {1, 0, 0}, .edges = Edges::free};
  EXPECT_LT(test::objective(pmf, constrained_fit(pmf, options, FitConstraint::unit_volume), options.weights),
            0.999 * test::objective(pmf, fit(pmf, options), options.weights));
}

TEST(KnotSearch, FindsTheKnotsOfASplineAndCountsWhatCannotBeDetermined) {
  const Grid grid{{-2, 3, 24}, {1, 4, 16}};
  const Pmf pmf{grid, cell_masses(test::uneven_spline(3, 2), grid)};
  const KnotSearch search = search_knots({&pmf, 1}, std::array{4, 7, 13, 40}, std::array{3, 5, 9}, Edges::free);
  EXPECT_EQ(search.undetermined, 12);
  EXPECT_EQ(search.trials.size(), 36);
  EXPECT_THAT(search.trials[search.chosen].options.knots, testing::ElementsAre(7, 5));
  EXPECT_THAT(search.trials[search.chosen].options.degree, testing::ElementsAre(3, 2));
  EXPECT_THROW(search_knots({&pmf, 1}, std::array{40}, std::array{5}, Edges::free), std::invalid_argument);
}

TEST(WeightSweep, TheFrontDropsDominatedTrialsAndItsKneeIsBalanced) {
  std::vector<FitTrial> trials;
  for (const auto& [mse, tv] : {std::pair{5.0, 900.0}, {11, 100}, {1, 1000}, {3, 300}, {2, 700}, {3, 400}, {8, 150}}) {
    trials.push_back({{}, {.mse = mse, .tv = tv}});
  }
  const WeightSweep sweep = with_pareto_front(trials);
  EXPECT_THAT(sweep.front, testing::ElementsAre(2, 4, 3, 6, 1));
  EXPECT_EQ(sweep.balanced, 3);
}

TEST(WeightSweep, RunsFromNoSmoothingToTheMost) {
  const Pmf pmf = test::normal_pmf(1, 2, 24);
  const WeightSweep sweep = sweep_weights({&pmf, 1}, {.knots = {12, 12}, .edges = Edges::free});
  EXPECT_EQ(sweep.trials.size(), 210);
  EXPECT_EQ(sweep.trials[sweep.min_mse()].options.weights.mse, 10);
  EXPECT_EQ(sweep.trials[sweep.min_tv()].options.weights.mse, 0.5);
}

TEST(AutoWeights, TheNumberOfSamplesIsReadFromCountsAndEstimatedOtherwise) {
  const Pmf smooth = test::normal_pmf(1, 1, 80);
  Pmf counted{smooth.grid, Eigen::MatrixXd::Zero(80, 80)};
  std::mt19937_64 stream(1);
  std::discrete_distribution<int> cell(smooth.mass.data(), smooth.mass.data() + smooth.mass.size());
  for (int k = 0; k < 5000; ++k) ++counted.mass(cell(stream));
  EXPECT_NEAR(effective_samples(counted), 5000, 1e-6);
  counted.mass += smooth.mass;
  EXPECT_NEAR(effective_samples(counted), 5000, 1500);
  EXPECT_GT(effective_samples(smooth), 1e12);
  EXPECT_GT(effective_samples({smooth.grid, Eigen::MatrixXd::Ones(80, 80)}), 1e12);
}

TEST(AutoWeights, APmfWithoutNoiseIsHardlySmoothed) {
  const Pmf pmf = test::normal_pmf(1, 2);
  const FitWeights weights = auto_weights({&pmf, 1}, {.knots = {20, 20}}).at(0);
  EXPECT_GT(weights.mse, 9.9);
}

}  // namespace
}  // namespace riskway
