#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "sim/paper/contours.hpp"
#include "sim/paper/findings.hpp"
#include "tests/support/files.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/reference.hpp"

namespace riskway::paper {
namespace {

using testing::HasSubstr;

template <class Function>
Pmf pmf_of(const Grid& grid, const Function& function) {
  Pmf pmf{grid, Eigen::MatrixXd(grid.x.cells, grid.y.cells)};
  for (Eigen::Index cell = 0; cell < pmf.mass.size(); ++cell) pmf.mass(cell) = function(grid.centre(cell));
  return pmf;
}

double signed_area(const Polyline& line) {
  double sum = 0;
  for (std::size_t k = 0; k < line.size(); ++k) sum += cross(line[k], line[(k + 1) % line.size()]) / 2;
  return sum;
}

TEST(Contours, ARingHasAnOutlineAndAHoleAndTheBorderClosesALine) {
  const auto [grid, ridge] =
      pmf_of({{-4, 4, 80}, {-4, 4, 64}}, [](const auto& at) { return -std::abs(at.norm() - 2); });
  std::vector<double> areas;
  for (const Polyline& line : contours(grid, ridge, -1)) areas.push_back(signed_area(line));
  EXPECT_THAT(areas, testing::UnorderedElementsAre(testing::DoubleNear(9 * pi, 0.02), testing::DoubleNear(-pi, 0.02)));
  EXPECT_NEAR(signed_area(contours(grid, ridge, -9).at(0)), 64, 0.01);
}

TEST(Study, StatisticsOfFourValues) {
  const auto [min, mean, deviation, median, max] = statistics_of({9, 1, 2, 4});
  EXPECT_THAT((std::array{min, mean, median, max}), testing::ElementsAre(1, 4, 3, 9));
  EXPECT_DOUBLE_EQ(deviation, std::sqrt(38.0 / 3));
}

TEST(Study, AutomaticWeightsComeWithinAFifthOfTheBestFixedOnes) {
  const auto ring = [](const Eigen::Vector2d& at) { return std::abs(at.norm() - 2.5) < 1 ? 1.0 : 0.0; };
  const auto two_peaks = [](const Eigen::Vector2d& at) {
    return std::exp(-at.squaredNorm() / 4) + 3 * std::exp(-2 * (at - Eigen::Vector2d(2, 1)).squaredNorm());
  };
  const Grid grid{{-5, 5, 48}, {-5, 5, 48}};
  for (Pmf truth : {pmf_of(grid, ring), pmf_of(grid, two_peaks)}) {
    truth.mass /= truth.mass.sum();
    for (const auto& [samples, edges] : {std::pair{300, Edges::zero}, {5000, Edges::free}}) {
      const AutoWeightsTrial trial = try_auto_weights(truth, {.knots = {24, 24}, .edges = edges}, samples, 8, 1);
      std::cout << samples << " samples: " << trial.excess() << " above the best\n";
      EXPECT_LT(trial.excess(), 0.2);
      EXPECT_GT(std::max(trial.unsmoothed, trial.balanced), 1.2 * trial.best_fixed) << "any weights would pass";
    }
  }
}

using StudyReference = test::ReferenceTest;

TEST_F(StudyReference, TheAnalyticCasesAreSciPys) {
  const std::vector<TestCase> cases = test_cases({{0}, {Pmf()}, {}});
  for (const int k : {0, 1}) {
    const Pmf expected = read_occupancy(folder / (lower_case(cases[k].name) + ".csv")).pmfs.at(0);
    ASSERT_EQ(cases[k].pmf.mass.size(), expected.mass.size());
    EXPECT_TRUE(cases[k].pmf.mass.isApprox(expected.mass, 1e-9));
  }
}

const Finding& finding_about(const std::vector<Finding>& findings, std::string_view words) {
  return findings.at(std::ranges::find_if(findings, [&](const Finding& f) { return f.claim.starts_with(words); }) -
                     findings.begin());
}

TEST(Study, ASmallStudyWritesBothDocumentsAndItsVerdictsFollowItsNumbers) {
  const Occupancy car = propagated_car();
  std::vector<TestCase> cases = test_cases(car);
  for (TestCase& small : cases) {
    small.published.knots = {8, 8};
    small.knots_x = small.knots_y = {5, 8};
  }
  Study study = run_study(car, cases, {.starts = 2, .on_progress = {}});
  const test::TemporaryFolder folder;
  write_study(folder / "out", study);
  write_study(folder / "out", study);

  const auto results = nlohmann::json::parse(test::contents_of(folder / "out/results.json"));
  const nlohmann::json& variants = results.at("ocp").at("variants");
  const auto mean = [&](const char* variant, const char* metric) {
    return variants.at(variant).at("balanced").at(metric).at("mean").get<double>();
  };
  EXPECT_NEAR(mean("lbfgs", "objective") / mean("baseline", "objective"), 1, 1e-3);
  EXPECT_GT(mean("lbfgs", "iterations"), mean("baseline", "iterations"));
  EXPECT_EQ(results.at("cases").at(2).at("knot_search").at("trials").size(), 16);
  const std::string report = test::contents_of(folder / "out/report.html");
  EXPECT_THAT(report, testing::AllOf(HasSubstr("<svg"), HasSubstr("74.80"), testing::EndsWith("</html>\n")));
  for (const std::string outside : {"http", "src=", "href=", "nan"}) EXPECT_EQ(report.find(outside), std::string::npos);

  for (OcpVariant& variant : study.ocp.variants) variant.iterations = published_iterations;
  EXPECT_EQ(finding_about(findings_of(study), "Smoothing saves iterations").verdict(), "repeats");
  study.ocp.variants[0].iterations[balanced] = published_iterations[min_mse];
  EXPECT_EQ(finding_about(findings_of(study), "Smoothing saves iterations").verdict(), "repeats in part");
}

TEST(Study, AFileOfTheUsersIsNotOverwritten) {
  test::TemporaryFolder folder;
  folder.write("report.html", "<!DOCTYPE html>\n<html>mine</html>");
  EXPECT_THAT(test::refusal_of([&] { prepare_study_folder(folder / ""); }),
              HasSubstr("report.html is not from a study"));
}

}  // namespace
}  // namespace riskway::paper
