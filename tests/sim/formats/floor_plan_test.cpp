#include <gmock/gmock.h>

#include "sim/formats/floor_plan/ros_map.hpp"
#include "sim/formats/scenario_text.hpp"
#include "tests/support/floor.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Scenario plane_with(const std::string& tables, const std::vector<std::string>& overrides = {}) {
  return test::scenario_from(test::open_plane() + tables, overrides);
}

std::string refusal_with(const std::string& tables, const std::vector<std::string>& overrides = {}) {
  return test::refusal_of([&] { plane_with(tables, overrides); });
}

TEST(ObstacleKeys, TakeSimplePolygonsHoweverTheyAreWritten) {
  for (const std::string corners :
       {"[[10, 0], [14, 0], [14, 4], [12, 1], [10, 4]]", "[[10, 4], [12, 1], [14, 4], [14, 0], [10, 0]]",
        "[[10, 0], [10, 0], [14, 0], [14, 4], [14, 4], [12, 1], [10, 4], [10, 0]]"}) {
    const FixedObstacles fixed = plane_with(test::obstacle("a", "corners = " + corners)).task.fixed;
    EXPECT_EQ(fixed.obstacles().at(0).corners.size(), 5) << corners;
    EXPECT_EQ(fixed.touched_by({{{12, 0.5}}, {}}), "a");
    EXPECT_EQ(fixed.touched_by({{{12, 2}}, {}}), std::nullopt);
  }
  const std::string thin = "corners = [[5e5, 5e6], [500100, 5e6], [500200, 5e6], [500200, 5000000.001]]";
  EXPECT_EQ(refusal_with(test::obstacle("a", thin)), "nothing was refused");
}

TEST(ObstacleKeys, RefuseWhatIsNoShapeOrHasNoIdOfItsOwn) {
  const std::string post = "position = [9, 9]\nradius = 1";
  for (const auto& [tables, cause] : std::vector<std::pair<std::string, std::string>>{
           {test::obstacle("a", "corners = [[5, 5], [7, 7], [7, 5], [5, 7]]"),
            "s.toml:13: obstacle.corners: in 'a', the polygon crosses"},
           {test::obstacle("a", "corners = [[5, 5], [9, 9], [9, 5], [5, 6]]"), "crosses"},
           {test::obstacle("a", "corners = [[5, 5], [6, 6], [8, 8]]"), "no area"},
           {test::obstacle("a", "corners = [[5, 5], [6, 6], [5, 5]]"), "no area"},
           {test::obstacle("a", "position = [9, 9]"), "give either"},
           {test::obstacle("a", "radius = 1\ncorners = [[5, 5], [7, 7], [7, 5]]"), "give either"},
           {test::obstacle("a", post) + test::obstacle("a", post), "duplicate id 'a'"},
           {test::obstacle("a", post) + test::actor("a", "car", "position = [50, 9]"), "first used at an actor"},
           {test::obstacle("map", post), "choose another"},
           {test::obstacle("a", "position = [3, 0]\nradius = 0.75"), "s.toml:4: ego.position"},
           {test::obstacle("hall", "corners = [[-50, -50], [50, -50], [0, 50]]"), "against the obstacle 'hall'"}}) {
    EXPECT_THAT(refusal_with(tables), HasSubstr(cause)) << tables;
  }
}

TEST(ObstacleKeys, WarnOfAGoalOrViaPointOnlyIfNoneOfItIsFree) {
  const auto warnings = [](const std::string& keys) {
    return plane_with(test::obstacle("a", keys), {"goal.via=[[50, 0]]"}).warnings;
  };
  EXPECT_THAT(warnings("position = [101, 0]\nradius = 4.1"), ElementsAre(HasSubstr("goal.position: [100, 0] lies in")));
  EXPECT_THAT(warnings("position = [101, 0]\nradius = 3.9"), IsEmpty());
  EXPECT_THAT(warnings("corners = [[46.9, -9], [46.9, 9], [70, 0]]"), ElementsAre(HasSubstr("goal.via: [50, 0]")));
  EXPECT_THAT(warnings("corners = [[47.1, -9], [47.1, 9], [70, 0]]"), IsEmpty());
}

TEST(ObstacleKeys, FollowExtendsParametersAndOverrides) {
  test::TemporaryFolder folder;
  const std::string triangle = "corners = [[5, 5], [7, 7], [7, 5]]";
  folder.write("base.toml", test::open_plane() + test::obstacle("a", triangle) + test::obstacle("door", triangle));
  const auto file = folder.write("s.toml", "format = 1\nextends = 'base.toml'\nparameters.r = 1\n" +
                                               test::obstacle("a", "position = [9, 9]\nradius = '2 * r'"));
  const Scenario scenario = read_scenario(file, std::vector<std::string>{"r=1.5", "obstacle.door.present=false"});
  ASSERT_EQ(scenario.task.fixed.obstacles().size(), 1);
  EXPECT_EQ(scenario.task.fixed.obstacles()[0].radius, 3);
}

TEST(TaskKeys, SetTheGoalAndTheVehicle) {
  Scenario car =
      plane_with("", {"goal.heading_deg=180", "goal.heading_tolerance_deg=3", "goal.max_speed=0.1",
                      "ego.vehicle.length=4.689", "ego.vehicle.wheelbase=2.8", "ego.vehicle.rear_overhang=0.929"});
  EXPECT_NEAR(rear_axle(car.task.vehicle, car.ego).x(), 0.929 - 4.689 / 2, 1e-12);
  EXPECT_TRUE(car.task.goal.is_reached({{{100, 0}, -177.1 * degree}, -0.1}, 0));
  EXPECT_FALSE(car.task.goal.is_reached({{{100, 0}, -176.9 * degree}, -0.1}, 0));
  EXPECT_FALSE(car.task.goal.is_reached({{{100, 0}, pi}, -0.11}, 0));
  apply_settings(car, std::vector<std::string>{"goal.heading_deg=0"});
  EXPECT_NEAR(car.task.goal.heading.high, 3 * degree, 1e-12);

  const Scenario robot = plane_with("", {"ego.vehicle.drive=Differential", "ego.vehicle.max_yaw_rate_deg=120"});
  EXPECT_TRUE(robot.task.vehicle.turns_on_the_spot());
  EXPECT_NEAR(robot.task.vehicle.max_yaw_acceleration, 240 * degree, 1e-12);
  EXPECT_THAT(robot.warnings, IsEmpty());
}

TEST(TaskKeys, SaySoWhereTheyDoNotApply) {
  const std::string differential = "ego.vehicle.drive=differential";
  EXPECT_THAT(plane_with("", {differential, "ego.vehicle.wheelbase=9"}).warnings,
              ElementsAre(HasSubstr("wheelbase: this has no effect")));
  EXPECT_THAT(plane_with("", {"ego.vehicle.max_yaw_rate_deg=9"}).warnings, ElementsAre(HasSubstr("is 'steered'")));
  EXPECT_THAT(refusal_with("", {differential, "ego.dynamics.model=dynamic"}), HasSubstr("use 'kinematic'"));
  EXPECT_THAT(refusal_with("", {"goal.heading_tolerance_deg=3"}), HasSubstr("give goal.heading_deg too"));
  EXPECT_THAT(refusal_with("", {"ego.vehicle.rear_overhang=2"}), HasSubstr("at most 1.929 m"));
  for (const std::string& key : std::vector<std::string>{"goal.via=[[1, 1]]", "goal.max_speed=1", differential}) {
    const auto read = [&] { read_scenario(test::project_file("tests/samples/inputs/street.xml"), std::span(&key, 1)); };
    EXPECT_THAT(test::refusal_of(read), HasSubstr("CommonRoad")) << key;
  }
}

class RosMapFile : public testing::Test {
 protected:
  /// The sample's map with this image, and with `old_text` replaced in its YAML file.
  RosMap read(const std::string& image, const std::string& old_text = "", const std::string& new_text = "") {
    std::string text = yaml;
    folder.write("floor.pgm", image);
    return read_ros_map(folder.write("floor.yaml", text.replace(text.find(old_text), old_text.size(), new_text)));
  }

  std::string refusal(const std::string& image, const std::string& old_text = "", const std::string& new_text = "") {
    return test::refusal_of([&] { read(image, old_text, new_text); });
  }

  /// Its rows from the bottom up, with a dot for a free cell.
  static std::string cells_of(const RosMap& map) {
    std::string text;
    for (int row = 0; row < map.grid.rows; ++row) {
      if (row > 0) text += ' ';
      for (int column = 0; column < map.grid.columns; ++column) text += map.grid.is_free_at(column, row) ? '.' : '#';
    }
    return text;
  }

  static std::string sample(const std::string& name) {
    return test::contents_of(test::project_file("tests/samples/inputs/" + name));
  }

  test::TemporaryFolder folder;
  std::filesystem::path scenario = test::copy_floor_to(folder);
  std::string yaml = sample("floor.yaml");
  std::string pgm = sample("floor.pgm");
};

// Its outer walls are yellow, which is bright by its luma and grey by the mean of its channels.
TEST_F(RosMapFile, ColoursCountByTheirLuma) {
  EXPECT_EQ(cells_of(read(sample("floor-rgba.png"))),
            "............ ............ ............ ............ ............ ..........## ..........## ............");
}

TEST_F(RosMapFile, ACellAtTheThresholdIsFree) {
  yaml = "image: floor.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n";
  EXPECT_EQ(cells_of(read("P2 3 1 255 255 204 203")), "..#");
}

TEST_F(RosMapFile, ABitmapIsRead) {
  std::string bitmap = "BM";
  // The two headers of 4 by 1 pixels with 24 bits, and then three white ones and a black one.
  for (const std::uint32_t word : {66U, 0U, 54U, 40U, 4U, 1U, 0x180001U, 0U, 12U, 0U, 0U, 0U, 0U, ~0U, ~0U, 0xffU}) {
    for (int shift = 0; shift < 32; shift += 8) bitmap += static_cast<char>(word >> shift);
  }
  EXPECT_EQ(cells_of(read(bitmap)), "...#");
}

TEST_F(RosMapFile, EachEncodingGivesTheSameCells) {
  for (const char* name : {"floor.pgm", "floor-grey16.png", "floor-palette.png"}) {
    EXPECT_EQ(cells_of(read(sample(name))),
              "############ #.....#....# #..........# #..........# #.....#....# #.....#...## #.....#...## ############")
        << name;
  }
  for (const char* image :
       {"P5\n# CREATOR: map_saver.cpp 0.050 m/pix\n2 2\n255\n\n\xFE\xFE\xCD",
        "P5 2 # wide\n2\n65535\n\x01\xFF\xFF\x01\xFF\x01\x80\xFF", "P2\r\n2 2\r\n100\r\n0 100\r\n81 80"}) {
    EXPECT_EQ(cells_of(read(image)), ".# #.") << image;
  }
}

TEST_F(RosMapFile, ThresholdsNegateAndModesDecideWhatIsFree) {
  const std::string ramp = "P2 8 1 255 0 19 20 49 50 205 206 255\n";
  EXPECT_EQ(cells_of(read(ramp)), "######..");
  EXPECT_EQ(cells_of(read(ramp, "negate: 0", "negate: true")), "....####");
  EXPECT_EQ(cells_of(read(ramp, "negate: 0", "negate: 1\nmode: scale")), "....####");
  EXPECT_EQ(cells_of(read(ramp, "negate: 0", "negate: 0\nmode: Raw")), "..######");
  EXPECT_THAT(read(ramp).warnings, IsEmpty());
  const RosMap generous = read(ramp, "0.196", "0.25");
  EXPECT_EQ(cells_of(generous), "#####...");
  EXPECT_THAT(generous.warnings, ElementsAre(HasSubstr("floor.yaml:6: free_thresh: this makes the grey 205 free")));
}

TEST_F(RosMapFile, TheOriginIsTheLowerLeftCornerAndTurnsTheMap) {
  const FixedObstacles fixed({}, read("P2 2 2 255 255 0 0 0\n", "[-1.0, -1.0, 0.0]", "[10, 20, 1.5707963]").grid);
  EXPECT_EQ(fixed.touched_by({{{9.25, 20.25}}, Shape::box(0.49, 0.49)}), std::nullopt);
  EXPECT_EQ(fixed.touched_by({{{9.75, 20.25}}, {}}), "map");
}

TEST_F(RosMapFile, ErrorsNameTheFileTheLineAndTheKey) {
  EXPECT_THAT(refusal(pgm, "0.5", "0,5"), HasSubstr("floor.yaml:2: resolution: must be a number"));
  EXPECT_THAT(refusal(pgm, "0.0]", "-nan]"), HasSubstr("floor.yaml:3: origin"));
  EXPECT_THAT(refusal(pgm, "0.0]", "0.0"), HasSubstr("not valid YAML"));
  EXPECT_THAT(refusal(pgm, "free_thresh", "free_tresh"), HasSubstr("free_thresh: this key is required"));
  EXPECT_THAT(refusal(pgm, "negate: 0", "negate: 0\nnegate: 1"),
              HasSubstr("floor.yaml:5: negate: this key is given twice"));
  EXPECT_THAT(refusal(pgm, "negate: 0", "negate: 0\nmode: binary"), HasSubstr("trinary, scale or raw"));
  EXPECT_THAT(refusal(pgm, "floor.pgm", "gone.pgm"),
              AllOf(HasSubstr("floor.yaml:1: image"), HasSubstr("gone.pgm: cannot open")));
  EXPECT_THAT(refusal("<svg/>"), HasSubstr("neither a PGM nor a PNG"));
  EXPECT_THAT(refusal("P2 1 1 255 0\n"), HasSubstr("no cell is free"));
  for (const std::string& image :
       {pgm.substr(0, 200), std::string("P5 4 4 255\nabcdefgh"), sample("floor-rgba.png").substr(0, 70)}) {
    EXPECT_THAT(refusal(image), HasSubstr("floor.pgm: the image is damaged")) << image;
  }
}

TEST_F(RosMapFile, RefusesWhatIsTooLargeOrTooSpeckled) {
  EXPECT_THAT(refusal("P5 5001 5000 255\nab"), HasSubstr("5001 x 5000 pixels are more than the limit of 25 million"));
  std::string speckles = "P5 1002 1002 255\n";
  for (int k = 0; k < 1002 * 1002; ++k) speckles += k % 2 + k / 1002 % 2 == 0 ? '\xFF' : '\x01';
  EXPECT_THAT(refusal(speckles), HasSubstr("its walls have 1004004 corners"));
}

TEST_F(RosMapFile, AScenarioChecksItsStartAndGoalAgainstIt) {
  const auto with = [&](const std::string& key) { return read_scenario(scenario, std::span(&key, 1)); };
  EXPECT_THAT(with("goal.position=[4.1, 2]").warnings, IsEmpty());
  EXPECT_THAT(with("goal.position=[4.5, 2]").warnings, ElementsAre(HasSubstr("a part of the map")));
  EXPECT_THAT(test::refusal_of([&] { with("ego.position=[50, 0]"); }), HasSubstr("outside its image"));
  EXPECT_THAT(test::refusal_of([&] { with("map.file=floor.pgm"); }), HasSubstr("name the map's YAML file"));
}

TEST_F(RosMapFile, AFlattenedScenarioFindsItFromAnotherFolder) {
  const ScenarioText text = ScenarioText::flattened(scenario, {});
  create_directory(folder / "out");
  const FixedObstacles fixed = read_scenario(folder.write("out/s.toml", text.placed_in(folder / "out"))).task.fixed;
  EXPECT_EQ(fixed.touched_by({{{2.25, 2}}, {}}), "map");
  EXPECT_EQ(fixed.touched_by({{{4, 0}}, {}}), "post");
}

}  // namespace
}  // namespace riskway
