// Holds the fit and its metrics to SciPy's.

#include <fstream>
#include <nlohmann/json.hpp>

#include "riskmap/fit_metrics.hpp"
#include "sim/occupancy/occupancy.hpp"
#include "tests/support/reference.hpp"

namespace riskway {
namespace {

using FitReference = test::ReferenceTest;

TEST_F(FitReference, CoefficientsAreWithinATenThousandthOfThePeakAndMetricsWithinOnePercent) {
  const auto cases = nlohmann::json::parse(std::ifstream(folder / "fits.json"));
  ASSERT_FALSE(cases.empty());
  double worst = 0;
  for (const auto& reference : cases) {
    SCOPED_TRACE(reference.at("file").dump() + reference.at("weights").dump() + reference.at("edges").dump());
    const std::array<double, 3> weights = reference.at("weights");
    const Pmf pmf = read_occupancy(folder / reference.at("file").get<std::string>()).pmfs.at(0);
    const Spline map = fit(pmf, {.knots = reference.at("knots"),
                                 .degree = reference.at("degree"),
                                 .weights = {weights[0], weights[1], weights[2]},
                                 .edges = reference.at("edges") == "zero" ? Edges::zero : Edges::free});
    Eigen::MatrixXd expected(map.x.size(), map.y.size());
    for (int i = 0; i < expected.rows(); ++i) {
      for (int j = 0; j < expected.cols(); ++j) expected(i, j) = reference.at("coefficients").at(i).at(j);
    }
    EXPECT_LT((map.coefficients - expected).cwiseAbs().maxCoeff(), 1e-4 * expected.maxCoeff());

    const FitMetrics metrics = fit_metrics(pmf, map);
    for (const auto& [key, value] : {std::pair{"mse", metrics.mse},
                                     {"max_gradient", metrics.max_gradient},
                                     {"max_curvature", metrics.max_curvature},
                                     {"tv", metrics.tv}}) {
      const double error = std::abs(value / reference.at(key).get<double>() - 1);
      EXPECT_LT(error, 0.01) << key;
      worst = std::max(worst, error);
    }
  }
  std::cout << "largest relative error of M1 to M4: " << worst << '\n';
}

}  // namespace
}  // namespace riskway
