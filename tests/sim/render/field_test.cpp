#include <gmock/gmock.h>

#include "sim/analysis/cycle_field.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/render/canvas/heat_map.hpp"
#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/painter.hpp"
#include "tests/support/runs.hpp"

namespace riskway::render {
namespace {

using ShownField = test::StreetTest;

TEST_F(ShownField, IsRecomputedToTheLastBitOfWhatThePlannerGot) {
  const std::string sensor = "--set sensor.position_noise=0.2 --set sensor.delay=0.15 --set duration=1 --seed 7 ";
  run_street(sensor + "--log full");
  std::filesystem::rename(folder / "run", folder / "full");
  run_street(sensor);
  RunLog full(folder / "full");
  RunLog compact(folder / "run");
  FieldSource source(compact);
  for (const int cycle : {9, 0, 4}) {
    const std::vector<Prediction> stored = full.stored_predictions(cycle);
    const CycleField& field = source.at(cycle);
    EXPECT_THAT(field.approximated, testing::IsEmpty());
    ASSERT_EQ(field.predictions.size(), 2U);
    for (std::size_t k = 0; k < 2; ++k) {
      const Manoeuvre& expected = stored.at(k).manoeuvres.back();
      const Manoeuvre& actual = field.predictions[k].manoeuvres.back();
      EXPECT_EQ(actual.map.slices.back().density.coefficients, expected.map.slices.back().density.coefficients);
      EXPECT_EQ(actual.pmfs.at(5).mass, expected.pmfs.at(5).mass);
    }
  }
}

TEST_F(ShownField, HasRisksByActorThatSumToTheLoggedCost) {
  run_street("--set actor.walker.position=[17,-3]");
  RunLog log(folder / "run");
  FieldSource source(log);
  double highest = 0;
  for (int cycle = 0; cycle < std::ssize(log.cycles); ++cycle) {
    const std::optional<double> logged = chosen_cost(log.cycles[cycle].decision, "risk");
    if (!logged) continue;
    double sum = 0;
    for (const ActorRisk& risk : source.at(cycle).risks) sum += risk.cost;
    EXPECT_NEAR(sum, *logged, 1e-3 * *logged + 1e-6) << "cycle " << cycle;
    highest = std::max(highest, sum);
  }
  EXPECT_GT(highest, 0.01);
}

TEST_F(ShownField, FallsBackOnTheOutlineWhereThePredictorNowGivesSomethingElse) {
  run_street();
  RunLog intact(folder / "run");
  const MapSlice truth = FieldSource(intact).at(5).predictions.at(1).manoeuvres.front().map.slices.back();
  for (const std::string kind : {"particles", "one that this program lacks"}) {
    RunLog log(folder / "run");
    log.scenario.prediction.kind = kind;
    log.scenario.prediction.models[static_cast<std::size_t>(ActorType::pedestrian)].erratic_factor *= 2;
    FieldSource source(log);
    const CycleField& field = source.at(5);
    EXPECT_THAT(field.approximated, testing::Contains("walker"));
    EXPECT_EQ(field.approximated.size(), kind == "particles" ? 1U : 2U);
    const MapSlice& slice = field.predictions.at(1).manoeuvres.front().map.slices.back();
    EXPECT_LT((slice.pose.position - truth.pose.position).norm(), 1e-3);
    EXPECT_NEAR(slice.density.at({0, 0}).value / truth.density.at({0, 0}).value, 1, 0.25);
  }
}

TEST_F(ShownField, HoldsOneActorForEachInEveryModeAndAtAnyCellSize) {
  run_street("--set duration=0.2");
  RunLog log(folder / "run");
  FieldSource source(log);
  const std::vector<Prediction>& predictions = source.at(0).predictions;
  const Eigen::AlignedBox2d area(Point(16, -12), Point(52, 12));
  for (const std::optional<double> ahead : {std::optional<double>(), std::optional(3.0)}) {
    for (const bool as_pmf : {false, true}) {
      for (const double cell : {0.03, 0.1, 1.0}) {
        EXPECT_NEAR(rasterise(predictions, ahead, as_pmf, area, cell).values.sum() * cell * cell, 2, 0.06) << cell;
      }
    }
  }

  const FieldRaster raster = rasterise(predictions, 3.0, false, area, 0.05);
  std::vector<IntensityMap> maps;
  for (const Manoeuvre& manoeuvre : predictions.at(1).manoeuvres) maps.push_back(manoeuvre.map);
  const Eigen::Vector2i cell = ((Point(34.3, -0.2) - raster.lower) / raster.cell).cast<int>();
  const Point centre = raster.lower + raster.cell * (cell.cast<double>() + Point(0.5, 0.5));
  EXPECT_NEAR(raster.values(cell.x(), cell.y()) / intensity(maps, 3.0, centre).value, 1, 0.03);
}

TEST(HeatColour, GrowsLighterInEvenSteps) {
  // CIE L*, which is not the space that the colours were chosen in.
  const auto lightness = [](double level) {
    const auto linear = [&](unsigned shift) {
      return std::pow(((heat_colour(level).dark >> shift & 0xFFU) / 255.0 + 0.055) / 1.055, 2.4);
    };
    return 116 * std::cbrt(0.2126 * linear(16) + 0.7152 * linear(8) + 0.0722 * linear(0)) - 16;
  };
  const double mean_step = (lightness(1) - lightness(0)) / 16;
  EXPECT_GT(mean_step, 4);
  for (int k = 0; k < 16; ++k)
    EXPECT_NEAR(lightness((k + 1) / 16.0) - lightness(k / 16.0), mean_step, 0.25 * mean_step);
}

TEST_F(ShownField, IsDrawnWhereItIsInTheWorldAsAreTheRoadAndTheActors) {
  folder.write("s.toml", test::short_street() + "[[lane]]\nid = \"side\"\ncenterline = [[10, 0], [10, 50]]\n");
  run_street("--set duration=0.2");
  RunLog log(folder / "run");
  View view;
  view.ahead = 4;
  const Image image = Painter(log).image(view);
  const auto colour_at = [&](const Point& world) {
    const Eigen::Vector2i pixel = (camera_of(log, view).to_screen(world) * layout_of(view).magnification).cast<int>();
    return image.pixels.at(pixel.y() * image.width + pixel.x()) & 0xFFFFFFU;
  };
  EXPECT_EQ(colour_at({-0.3, 0.3}), theme::ego.dark);
  EXPECT_EQ(colour_at({24, -0.8}), theme::actors[0].dark);
  EXPECT_EQ(colour_at({-5, 4}), theme::pavement.dark);
  EXPECT_EQ(colour_at({-5, -4}), theme::ground.dark);
  EXPECT_EQ(colour_at({11, 9}), theme::pavement.dark) << "a lane beyond the ego's road";
  EXPECT_GT(colour_at({34.4, 0.8}) >> 16U, 0xD0U) << "the walker's place in four seconds is hot";
  EXPECT_EQ(colour_at({34.4, -7}), theme::ground.dark);
}

}  // namespace
}  // namespace riskway::render
