#include <gmock/gmock.h>

#include "sim/base/statistics.hpp"
#include "sim/formats/openscenario/parameters.hpp"
#include "sim/formats/variation_file.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/storyboards.hpp"

namespace riskway::test::xosc {
namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST(OpenScenarioExpressions, TheyHaveTheStandardsOperatorsAndFunctions) {
  const openscenario::Scope scope{{{"a", "-3"}, {"a_b", "7"}, {"on", "true"}, {"word", "car"}}, nullptr};
  for (const auto& [text, value] : std::map<std::string, std::string>{{"$word", "car"},
                                                                      {"${-$a * 2 + $a_b % 4}", "9"},
                                                                      {"${pow ($a, 2) - sign($a)}", "10"},
                                                                      {"${round(2.5) + floor(-0.5) + ceil(0.2)}", "3"},
                                                                      {"${cos(pi) * min(1, 2)}", "-1"},
                                                                      {"${not $on or false}", "0"},
                                                                      {"${$on and not false}", "1"},
                                                                      {"${1e-3 * 2}", "0.002"}}) {
    EXPECT_EQ(openscenario::resolved(text, scope), value) << text;
  }
  for (const std::string& text :
       std::vector<std::string>{"${1 +}", "${1 / 0}", "${$word}", "${1,5}", "${2", "$b", "${cosine(1)}",
                                "${" + std::string(100, '(') + "1" + std::string(100, ')') + "}"}) {
    EXPECT_THROW(openscenario::resolved(text, scope), std::invalid_argument) << text;
  }
}

/// The samples in a folder of their own, with one text replaced in one of them.
struct EditedSamples {
  EditedSamples(const std::string& file, const std::string& before, const std::string& after) {
    copy(project_file("tests/samples/inputs"), folder / "", std::filesystem::copy_options::recursive);
    std::string text = contents_of(folder / file);
    folder.write(file, text.replace(text.find(before), before.size(), after));
  }
  TemporaryFolder folder;
};

std::string walker_refusal(const std::string& before, const std::string& after,
                           const std::vector<std::string>& overrides = {}) {
  const EditedSamples samples("walker.xosc", before, after);
  return refusal_of([&] { read_scenario(samples.folder / "walker.xosc", overrides); });
}

TEST(OpenScenarioErrors, EachHasItsFileLineAndName) {
  EXPECT_THAT(walker_refusal("corner.xodr", "none.xodr"), AllOf(HasSubstr("walker.xosc:16"), HasSubstr("none.xodr")));
  EXPECT_THAT(walker_refusal("\"catalogs\"", "\"lost\""),
              AllOf(HasSubstr("walker.xosc:18"), HasSubstr("'parts'"), HasSubstr("lost")));
  EXPECT_THAT(walker_refusal("$Who", "$Whom"), AllOf(HasSubstr("walker.xosc:19"), HasSubstr("did you mean 'Who'")));
  EXPECT_THAT(walker_refusal("s=\"5\"", "s=\"500\""), AllOf(HasSubstr("walker.xosc:24"), HasSubstr("100 m long")));
  EXPECT_THAT(walker_refusal("laneId=\"-1\"", "laneId=\"-4\""), HasSubstr("no lane -4"));
  EXPECT_THAT(
      walker_refusal("<Private ",
                     "<GlobalAction><TrafficAction><TrafficSwarmAction/></TrafficAction></GlobalAction><Private "),
      HasSubstr("walker.xosc:23: <TrafficSwarmAction>: this is not supported"));
  EXPECT_THAT(walker_refusal("</ScenarioObject>",
                             nest({"ObjectController", "Controller", "Properties"}, "<File filepath='a.sumocfg'/>") +
                                 "</ScenarioObject>"),
              HasSubstr("walker.xosc:18: <ObjectController>: SUMO"));
  EXPECT_THAT(walker_refusal("<LogicFile", "<LogicFil"), HasSubstr("did you mean 'LogicFile'?"));
  EXPECT_THAT(walker_refusal("delay=", "dealy="), HasSubstr("did you mean 'delay'?"));
  EXPECT_THAT(walker_refusal("", "", {"Speed_kph=30", "Speed_kph={default=40}"}), HasSubstr("keep one of the two"));
  EXPECT_THAT(walker_refusal("<StopTrigger>", "<StopTriger/><StopTrigger>"), HasSubstr("<StopTriger>"));
  EXPECT_THAT(walker_refusal("revMinor=\"3\"", "revMinor=\"9\""), HasSubstr("version 1.9"));
  EXPECT_THAT(walker_refusal("", "", {"Speed_kph=70"}),
              AllOf(HasSubstr("walker.xosc:6"), HasSubstr("lessOrEqual '50'")));
  EXPECT_THAT(walker_refusal("", "", {"Speed=30"}), HasSubstr("unknown parameter 'Speed'"));
  EXPECT_THAT(walker_refusal("", "", {"Pace=quick"}), HasSubstr("must be a number"));
  EXPECT_THAT(walker_refusal("", "", {"openscenario.ego=Wlker"}), HasSubstr("did you mean 'Walker'"));
  EXPECT_THAT(walker_refusal("", "", {"ego.speed=3"}), HasSubstr("the OpenSCENARIO file gives this"));
}

TEST(OpenScenarioErrors, ACatalogEntryThatRefersToItselfIsRefused) {
  const std::string reference = "<CatalogReference catalogName='parts' entryName='loop'/>";
  const std::string vertex =
      nest({"Vertex", "Position"}, tag("TrajectoryPosition", "s='0'", tag("TrajectoryRef", "", reference)));
  EditedSamples samples(
      "catalogs/parts.xosc", "<Pedestrian ",
      tag("Trajectory", "name='loop'", nest({"Shape", "Polyline"}, vertex + vertex)) + "<Pedestrian ");
  std::string text = contents_of(samples.folder / "walker.xosc");
  text.insert(text.find("<Trajectory "), reference);
  EXPECT_THAT(refusal_of([&] { read_scenario(samples.folder.write("walker.xosc", text)); }),
              HasSubstr("more than 8 deep"));
}

TEST(OpenScenarioCatalogs, AnAssignmentSetsAnEntrysOwnParameter) {
  const EditedSamples samples(
      "walker.xosc", "entryName=\"$Who\"/>",
      "entryName='car'>" +
          tag("ParameterAssignments", "", "<ParameterAssignment parameterRef='Length' value='${4 * $Pace}'/>") +
          "</CatalogReference>");
  const Scenario scenario = read_scenario(samples.folder / "walker.xosc", std::array<std::string, 1>{"Pace=2"});
  EXPECT_EQ(scenario.actors.at(0).shape.length(), 8);
  EXPECT_EQ(scenario.task.vehicle.length, 4.4);
}

VariationFile variation_in(const std::filesystem::path& file, const std::vector<std::string>& overrides = {}) {
  return VariationFile::of(ScenarioText::flattened(file, overrides)).value_or(VariationFile());
}

TEST(OpenScenarioVariations, CasesAreNumberedAndHeldToTheConstraints) {
  const std::filesystem::path file = project_file("tests/samples/inputs/walker_variation.xosc");
  const VariationFile variation = variation_in(file);
  EXPECT_EQ(variation.cases(), 8);
  EXPECT_EQ(variation.values_of(3),
            (std::map<std::string, std::string>{{"Speed_kph", "40"}, {"Who", "walker"}, {"Pace", "2.2"}}));
  EXPECT_TRUE(variation.is_within_constraints(5));
  EXPECT_FALSE(variation.is_within_constraints(6));
  EXPECT_EQ(variation_in(file, {"Speed_kph=25"}).cases(), 2);
  EXPECT_NEAR(read_scenario(file, std::array<std::string, 1>{"openscenario.case=4"}).ego.speed, 50 / 3.6, 1e-12);
  EXPECT_THAT(refusal_of([&] { read_scenario(file); }), HasSubstr("has 8 cases"));

  const EditedSamples fine("walker_variation.xosc", "stepWidth=\"10\"", "stepWidth='1e-9'");
  EXPECT_EQ(variation_in(fine.folder / "walker_variation.xosc").values_of(20'000'000'000).at("Speed_kph"), "40");
}

TEST(OpenScenarioVariations, StochasticOnesHaveTheirDistributionsMeans) {
  const std::string range = "<Range lowerLimit='2' upperLimit='4'/>";
  for (const auto& [distribution, mean] : std::map<std::string, double>{
           {tag("UniformDistribution", "", range), 3},
           {tag("NormalDistribution", "expectedValue='2' variance='0.25'", range), 2 + 0.5 * std::sqrt(2 / pi)},
           {tag("PoissonDistribution", "expectedValue='1.5'"), 1.5},
           {tag("ProbabilityDistributionSet", "", "<Element value='1' weight='3'/><Element value='5' weight='1'/>"), 2},
           {tag("Histogram", "",
                tag("Bin", "weight='1'", range) + tag("Bin", "weight='1'", "<Range lowerLimit='0' upperLimit='1'/>")),
            1.75}}) {
    TemporaryFolder folder;
    const VariationFile variation = variation_in(folder.write(
        "v.xosc", tag("OpenSCENARIO", "",
                      "<FileHeader revMajor='1' revMinor='1'/>" +
                          tag("ParameterValueDistribution", "",
                              tag("ScenarioFile",
                                  "filepath='" + project_file("tests/samples/inputs/walker.xosc").string() + "'") +
                                  tag("Stochastic", "numberOfTestRuns='4000' randomSeed='3'",
                                      tag("StochasticDistribution", "parameterName='Pace'", distribution))))));
    Tally draws;
    for (int k = 0; k < variation.cases(); ++k) draws.add(std::stod(variation.values_of(k).at("Pace")));
    EXPECT_NEAR(draws.average(), mean, 2 * (draws.mean().upper - draws.average())) << distribution;
  }
}

TEST(OpenDriveObjects, SolidOnesAreObstaclesAndCrosswalksAreRules) {
  const std::string objects =
      tag("objects", "",
          "<object id='box' s='60' t='-1.75' length='4' width='2' height='1' hdg='1.5707963267949'/>"
          "<object id='gantry' s='30' t='0' length='1' width='20' height='1' zOffset='5'/>"
          "<object id='bay' type='parkingSpace' s='40' t='0' length='5' width='5'/>"
          "<object id='zebra' type='crosswalk' s='200' t='0' length='4' width='14'/>" +
              tag("object", "id='roof' s='0' t='0' width='20'",
                  "<repeat s='0' length='50' distance='0' zOffsetStart='5' zOffsetEnd='5'/>") +
              tag("object", "id='post' s='0' t='9' radius='0.1'",
                  "<repeat s='100' length='100' distance='25' tStart='9' tEnd='13'/>"));
  const Scenario scenario = Sketch{.xodr = road("<line/>", objects)}.read();
  const std::vector<FixedObstacle>& obstacles = scenario.task.fixed.obstacles();
  ASSERT_EQ(obstacles.size(), 6);
  EXPECT_EQ(obstacles.back().id, "1/object-post/5");
  EXPECT_LT((obstacles.back().corners.at(0) - Eigen::Vector2d(200, 13)).norm(), 1e-9);
  EXPECT_EQ(scenario.task.map->crosswalks.size(), 1);
  EXPECT_EQ(Played(scenario).summary.ride.nearest_actor, "1/object-box");
}

}  // namespace
}  // namespace riskway::test::xosc
