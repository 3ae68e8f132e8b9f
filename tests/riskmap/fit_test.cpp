#include "riskmap/fit.hpp"

#include <gmock/gmock.h>

#include <vector>

#include "riskmap/vector_target.hpp"
#include "tests/support/fit_objective.hpp"
#include "tests/support/maps.hpp"

namespace riskway {
namespace {

using test::block_and_spike;
using testing::HasSubstr;
using testing::ThrowsMessage;

void expect_optimal(const Pmf& pmf, const FitOptions& options) {
  const Spline normalised = fit(pmf, options);
  EXPECT_NEAR(normalised.volume(), 1, 1e-12);
  EXPECT_GE(normalised.coefficients.minCoeff(), 0);
  EXPECT_EQ(normalised.has_zero_edges(), options.edges == Edges::zero);

  const Spline map = test::at_best_scale(pmf, normalised, options.weights);
  const Eigen::MatrixXd slopes = test::objective_slopes(pmf, map, options.weights);
  const int held_x = options.edges == Edges::zero ? options.degree[0] : 0;
  const int held_y = options.edges == Edges::zero ? options.degree[1] : 0;
  for (int i = held_x; i < map.x.size() - held_x; ++i) {
    for (int j = held_y; j < map.y.size() - held_y; ++j) {
      const double slope = slopes(i, j);
      // Karush-Kuhn-Tucker: flat where positive, and not downhill where held at 0.
      EXPECT_NEAR(map.coefficients(i, j) > 0 ? slope : std::min(slope, 0.0), 0, 1e-3) << i << ", " << j;
    }
  }
}

TEST(Fit, MeetsTheOptimalityConditionsOfThePrintedObjective) {
  for (const FitWeights weights : {FitWeights{10, 0, 0}, {2.5, 7.5, 0}, {0.5, 8.5, 1}, {1, 0, 0.01}}) {
    expect_optimal(block_and_spike(), {.knots = {10, 8}, .degree = {3, 2}, .weights = weights, .edges = Edges::free});
    expect_optimal(block_and_spike(), {.knots = {11, 12}, .degree = {2, 3}, .weights = weights, .edges = Edges::zero});
  }
}

TEST(Fit, RecoversANormalDensity) {
  const Spline map = test::normal_map(0.3, 2);
  const double peak = 1 / (2 * pi * 0.3 * 2);
  EXPECT_NEAR(map.at({0, 0}).value, peak, 1e-3 * peak);
  EXPECT_NEAR(map.at({0.3, -2}).value, peak * std::exp(-1), 1e-3 * peak);
}

TEST(Fit, GivesTheSameMapsInABatchAndOnEveryVectorTarget) {
  const FitOptions options{.knots = {10, 10}, .weights = {}};
  std::vector<Pmf> pmfs;
  std::vector<Spline> alone(19);
  for (int k = 0; k < 19; ++k) alone[k] = fit(pmfs.emplace_back(block_and_spike(k)), options);
  for (const std::string& target : available_vector_targets()) {
    pin_vector_target(target);
    EXPECT_EQ(vector_target(), target);
    std::vector<Spline> maps(pmfs.size());
    EXPECT_TRUE(Fitter({20, 18}, options).fit(pmfs, maps).converged);
    for (std::size_t k = 0; k < maps.size(); ++k)
      EXPECT_TRUE(maps[k].coefficients.isApprox(alone[k].coefficients, 1e-4));
  }
  pin_vector_target("auto");
  EXPECT_EQ(vector_target(), available_vector_targets().front());
  EXPECT_THROW(pin_vector_target("abacus"), std::invalid_argument);
}

TEST(Fit, NamesWhatIsWrongWithItsInput) {
  const auto refuses = [](const Pmf& pmf, const FitOptions& options, const std::string& cause) {
    EXPECT_THAT([&] { fit(pmf, options); }, ThrowsMessage<std::exception>(HasSubstr(cause)));
  };
  Pmf pmf = block_and_spike();
  refuses(pmf, {.knots = {30, 10}, .weights = {1, 0, 0}}, "cannot determine");
  refuses(pmf, {.knots = {4, 10}, .weights = {}}, "at least 5 knots");
  refuses(pmf, {.degree = {4, 3}, .weights = {}}, "2 or 3");
  refuses(pmf, {.weights = {0, 1, 0}}, "MSE weight");
  refuses(pmf, {.weights = {}, .max_iterations = 2}, "did not converge");
  pmf.mass(1, 1) = -0.1;
  refuses(pmf, {}, "negative");
  pmf.mass(1, 1) = NAN;
  refuses(pmf, {}, "finite");
  pmf.mass.setZero();
  refuses(pmf, {}, "empty");
  pmf.mass.setOnes(3, 3);
  refuses(pmf, {}, "one mass for each cell");
}

TEST(Fitter, AMapDoesNotDependOnThoseThatAreFittedWithIt) {
  const Fitter fitter({48, 48}, {.weights = {10, 1, 0}, .tolerance = 1e-3});
  Pmf spike = test::normal_pmf(1, 1);
  spike.mass(20, 30) = 5;
  const std::vector pmfs{spike, test::normal_pmf(1, 2)};
  std::vector<Spline> together(2);
  fitter.fit(pmfs, together);
  std::array<int, 2> iterations{};
  for (std::size_t k = 0; k < pmfs.size(); ++k) {
    Spline alone;
    iterations.at(k) = fitter.fit({&pmfs[k], 1}, {&alone, 1}).iterations;
    EXPECT_EQ(alone.coefficients, together[k].coefficients);
  }
  EXPECT_NE(iterations[0], iterations[1]);
}

}  // namespace
}  // namespace riskway
