// Holds the fit to SciPy's non-negative least squares, where those results are at hand.

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <vector>

#include "riskmap/fit.hpp"

namespace riskway {
namespace {

GridAxis axis_through(const std::set<double>& centres) {
  const int cells = static_cast<int>(centres.size());
  const double half_cell = (*centres.rbegin() - *centres.begin()) / (cells - 1) / 2;
  return {*centres.begin() - half_cell, *centres.rbegin() + half_cell, cells};
}

/// Rows of x,y,p, with y running fastest.
Pmf read_reference_pmf(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::string header;
  std::getline(file, header);
  std::set<double> xs;
  std::set<double> ys;
  std::vector<double> masses;
  char comma = 0;
  for (double x = 0, y = 0, mass = 0; file >> x >> comma >> y >> comma >> mass; masses.push_back(mass)) {
    xs.insert(x);
    ys.insert(y);
  }
  const Grid grid{axis_through(xs), axis_through(ys)};
  return {grid, Eigen::Map<Eigen::MatrixXd>(masses.data(), grid.y.cells, grid.x.cells).transpose()};
}

TEST(FitReference, CoefficientsAreWithinATenThousandthOfThePeak) {
  const char* shared = std::getenv("RISKWAY_SHARED");
  if (shared == nullptr) GTEST_SKIP() << "RISKWAY_SHARED does not name the folder with the reference results";
  const auto folder = std::filesystem::path(shared) / "reference";
  const auto cases = nlohmann::json::parse(std::ifstream(folder / "fits.json"));
  ASSERT_FALSE(cases.empty());
  for (const auto& reference : cases) {
    const std::array<double, 3> weights = reference.at("weights");
    const Spline map = fit(read_reference_pmf(folder / reference.at("file").get<std::string>()),
                           {.knots = reference.at("knots"),
                            .degree = reference.at("degree"),
                            .weights = {weights[0], weights[1], weights[2]},
                            .edges = reference.at("edges") == "zero" ? Edges::zero : Edges::free});
    Eigen::MatrixXd expected(map.x.size(), map.y.size());
    for (int i = 0; i < expected.rows(); ++i) {
      for (int j = 0; j < expected.cols(); ++j) expected(i, j) = reference.at("coefficients").at(i).at(j);
    }
    EXPECT_LT((map.coefficients - expected).cwiseAbs().maxCoeff(), 1e-4 * expected.maxCoeff())
        << reference.at("file") << reference.at("weights") << reference.at("edges");
  }
}

}  // namespace
}  // namespace riskway
