#include "sim/occupancy/map_file.hpp"

#include <gmock/gmock.h>

#include "tests/support/files.hpp"
#include "tests/support/input_errors.hpp"
#include "tests/support/maps.hpp"

namespace riskway {
namespace {

std::vector<IntensityMap> two_manoeuvres() {
  return {{0.25, {{0, {{1, 2}, 0.3}, test::uneven_spline(2, 3)}, {1.5, {{4, 2}, 0.1}, test::uneven_spline(3, 3)}}},
          {0.75, {{0, {}, test::uneven_spline(3, 2)}}}};
}

TEST(MapFile, ReadsBackExactly) {
  const test::TemporaryFolder folder;
  write_map_file(folder / "new/maps.json", two_manoeuvres());
  const std::vector<IntensityMap> read = read_map_file(folder / "new/maps.json");
  const Jet2 expected = intensity(two_manoeuvres(), 0.6, {2, 3.9});
  EXPECT_GT(expected.value, 0);
  EXPECT_EQ(intensity(read, 0.6, {2, 3.9}).value, expected.value);
  EXPECT_EQ(intensity(read, 0.6, {2, 3.9}).hessian, expected.hessian);
}

TEST(MapFile, ReplacesOnlySavedMaps) {
  test::TemporaryFolder folder;
  const auto data = folder.write("data.csv", "x,y,p\n");
  EXPECT_THROW(write_map_file(data, two_manoeuvres()), InputError);
  EXPECT_EQ(test::contents_of(data), "x,y,p\n");
  write_map_file(folder / "maps.json", two_manoeuvres());
  write_map_file(folder / "maps.json", std::array{two_manoeuvres()[1]});
  EXPECT_EQ(read_map_file(folder / "maps.json").size(), 1);
}

TEST(MapFile, DamageIsNamed) {
  test::TemporaryFolder folder;
  write_map_file(folder / "maps.json", two_manoeuvres());
  for (const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
           {R"("format":1)", R"("format":2)", "reads formats up to 1, not 2"},
           {"riskway maps", "other", "not saved maps"},
           {"[[1.0,", "[[-1.0,", "maps[0].slices[0].coefficients[0][0] must be a number from 0"},
           {R"("knots":[7,5])", R"("knots":[8,5])", "maps[0].slices[0].coefficients must be a list of 9"},
           {R"("t":1.5)", R"("t":0)", "maps[0].slices[1].t must be later"},
           {R"("weight")", R"("w")", "maps[0].weight is missing"},
           {"]]}]}]}", "", "parse error at line"},
       }) {
    std::string text = test::contents_of(folder / "maps.json");
    const auto file = folder.write("damaged.json", text.replace(text.find(from), from.size(), to));
    EXPECT_THAT(test::refusal_of([&] { read_map_file(file); }), testing::HasSubstr(message));
  }
}

}  // namespace
}  // namespace riskway
