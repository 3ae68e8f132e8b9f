// riskway fit and riskway risk, as a user calls them.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/maps.hpp"
#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

class MapCommands : public testing::Test {
 protected:
  /// A normal density with a standard deviation of 1 m, at x = 0 when t = 0 and at x = 6 when t = 2.
  MapCommands() {
    const Pmf pmf = test::normal_pmf(1, 1, 40);
    std::ostringstream one("x,y,p\n", std::ios::ate);
    std::ostringstream series("t,x,y,p\n", std::ios::ate);
    for (Eigen::Index cell = 0; cell < pmf.mass.size(); ++cell) {
      const Eigen::Vector2d centre = pmf.grid.centre(cell);
      one << centre.x() << ',' << centre.y() << ',' << pmf.mass(cell) << '\n';
      for (const int t : {0, 2})
        series << t << ',' << centre.x() + 3 * t << ',' << centre.y() << ',' << pmf.mass(cell) << '\n';
    }
    folder.write("one.csv", one.str());
    folder.write("series.csv", series.str());
  }

  [[nodiscard]] nlohmann::json json_of(const std::string& arguments) const {
    const test::ProgramResult result = run_program(folder, arguments + " --json");
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.error, "");
    return nlohmann::json::parse(result.out);
  }

  test::TemporaryFolder folder;
};

TEST_F(MapCommands, FitGivesTheMetricsAndTheCoefficients) {
  const nlohmann::json fit = json_of("fit one.csv --knots 20,25 --degree 3,2 --weights 10,0,0 --edges ZERO");
  EXPECT_EQ(fit.at("edges"), "zero");
  EXPECT_EQ(fit.at("coefficients").size(), 22);
  EXPECT_EQ(fit.at("coefficients").at(0).size(), 26);
  EXPECT_NEAR(fit.at("tv").get<double>(), 1 / (4 * pi), 1e-4);
  EXPECT_THAT(run_program(folder, "fit one.csv").out, HasSubstr("M3 curvature"));
}

TEST_F(MapCommands, FitSearchesAndConstrains) {
  const nlohmann::json searched = json_of("fit one.csv --knots search --weights min-tv");
  const nlohmann::json& search = searched.at("knot_search");
  EXPECT_EQ(searched.at("knots"), search.at("trials").at(search.at("chosen").get<int>()).at("knots"));
  EXPECT_EQ(searched.at("weights").at(0), 0.5);
  EXPECT_GT(json_of("fit one.csv --constraint conservative").at("volume"), 1.01);
  EXPECT_GT(json_of("fit series.csv --weights auto").at("slices").at(1).at("weights").at(0), 9);
}

TEST_F(MapCommands, RiskFollowsSavedMapsToTheirPose) {
  ASSERT_EQ(run_program(folder, "fit series.csv --knots 30 --weights 1,0,0 --out maps.json").status, 0);
  folder.write("path.csv", "y,t,x\n11,2,10\n5,0,10\n");
  const nlohmann::json risk = json_of("risk path.csv maps.json@10,5,90 maps.json@10,5,90 maps.json@99,0,0 --radius 1");
  const double inside = 1 - std::exp(-0.5);  // the path stays on the mean
  EXPECT_NEAR(risk.at("obstacles").at(0).at("poisson").get<double>(), 2 * inside, 1e-3);
  EXPECT_EQ(risk.at("obstacles").at(2).at("poisson"), 0);
  EXPECT_NEAR(risk.at("total").at("p_safe").get<double>(), square(1 - inside), 1e-3);
  EXPECT_EQ(risk.at("total").at("var"), 2);
}

TEST_F(MapCommands, RiskReadsTheEgoOfARunAgainstItsScenario) {
  folder.write("s.toml", test::open_plane() + "\n[[actor]]\nid = 'far'\ntype = 'object'\nposition = [900, 0]\n");
  folder.write("tracks.csv", "t,id,x,y\n1,ego,880,0\n1,far,900,0\n5,ego,920,0\n5,far,900,0\n");
  const nlohmann::json risk = json_of("risk tracks.csv s.toml --radius 4");
  EXPECT_EQ(risk.at("obstacles").at(0).at("id"), "far");
  EXPECT_NEAR(risk.at("total").at("poisson").get<double>(), 8.0 / 10, 2e-3);
}

TEST_F(MapCommands, BadInputIsStatusTwoWithItsCause) {
  folder.write("twice.csv", "t,x,y\n0,0,0\n0,1,1\n");
  for (const auto& [arguments, message] : std::vector<std::pair<std::string, std::string>>{
           {"fit one.csv --knots 60 --weights 1,0,0", "one.csv: 40 x 40 cells cannot determine 62 x 62 coefficients"},
           {"fit one.csv --knots 4 --edges zero --weights auto", "need at least 5 knots"},
           {"fit one.csv --knots 10.5", "--knots must be whole numbers"},
           {"fit one.csv --degree 4", "--degree must be whole numbers from 2 to 3"},
           {"fit one.csv --weights 1,2", "--weights must be MSE,TV,T or auto"},
           {"fit one.csv --weights 0,1,0", "the MSE weight must be positive"},
           {"fit one.csv --out series.csv", "series.csv is not a file of saved maps"},
           {"risk twice.csv maps.json", "twice.csv:3: t = 0 is already on line 2"},
           {"risk twice.csv maps.json --alpha 95", "--alpha must be between 0 and 1"},
       }) {
    const test::ProgramResult result = run_program(folder, arguments);
    EXPECT_EQ(result.status, 2) << arguments;
    EXPECT_THAT(result.error, HasSubstr(message));
  }
}

}  // namespace
}  // namespace riskway
