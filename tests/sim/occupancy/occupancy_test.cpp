#include "sim/occupancy/occupancy.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/files.hpp"
#include "tests/support/input_errors.hpp"

namespace riskway {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

Occupancy occupancy_in(const std::string& bytes, const std::string& name = "p.csv",
                       const OccupancyLayout& layout = {}) {
  test::TemporaryFolder folder;
  return read_occupancy(folder.write(name, bytes), layout);
}

std::string occupancy_refusal(const std::string& bytes, const std::string& name = "p.csv") {
  return test::refusal_of([&] { occupancy_in(bytes, name); });
}

std::string npy_file(const std::string& type, const std::string& shape, const std::string& data, bool fortran = false) {
  const std::string header =
      "{'descr': '" + type + "', 'fortran_order': " + (fortran ? "True" : "False") + ", 'shape': " + shape + ", }\n";
  return "\x93NUMPY\x01\x00"s + static_cast<char>(header.size()) + '\0' + header + data;
}

template <class Number>
std::string bytes_of(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

TEST(Occupancy, EveryWayOfWritingATableGivesTheSamePmf) {
  const Eigen::MatrixXd expected{{0.25, 0}, {0, 0.5}, {0.25, 0}};
  for (const std::string text : {
           "x,y,p\n-1,0.5,0.25\n-1,1,0\n0,0.5,0\n0,1,0.5\n1,0.5,0.25\n1,1,0\n",
           "x,y,p\n1,0.5,0.25\n0,1,0.5\n-1,0.5,0.25",
           "\xEF\xBB\xBFP,Y (m),\"X\"\r\n0.25,0.5,+1\r\n\r\n,,\r\n5e-1, 1 ,0\r\n0.25,0.5,-1\r\n",
           "sep=;\nMy forecast\nx;y;p\n1;0,5;0,25\n0;1;0,5\n-1;0,5;0,25\n",
           "x\ty\tp\r1\t0.5\t0.25\r0\t1\t0.5\r-1\t0.5\t0.25\r",
           "# y x p\n0.5   1 0.25 # a remark\n1 0 0.5\n0.5 -1 0.25\n1 1 1e-400\n",
           "# x and y in m, p is mass\n1,0.5,0.25\n0,1,0.5\n-1,0.5,0.25\n",
           ",x,y,p\n0,1,0.5,0.25\n1,0,1,0.5\n,x,y,p\n2,-1,0.5,0.25\n",
       }) {
    const Occupancy occupancy = occupancy_in(text);
    ASSERT_THAT(occupancy.times, ElementsAre(0)) << text;
    const auto& [grid, mass] = occupancy.pmfs[0];
    ASSERT_THAT((std::array{grid.x.lower, grid.x.upper, grid.y.lower, grid.y.upper}),
                ElementsAre(-1.5, 1.5, 0.25, 1.25))
        << text;
    EXPECT_EQ(mass, expected) << text;
    EXPECT_THAT(occupancy.warnings, ElementsAre()) << text;
  }
}

TEST(Occupancy, SlicesShareOneGridAndAreSortedByTime) {
  const Occupancy occupancy = occupancy_in("t,x,y,p\n2.5,7,1,1\n0,0,0,0.5\n0,1,0,0.25\n0,2,0,0.25\n", "p.csv",
                                           {.cell = {}, .origin = {}, .time_step = {}, .padding = 2});
  EXPECT_THAT(occupancy.times, ElementsAre(0, 2.5));
  EXPECT_EQ(occupancy.pmfs[0].grid.x.lower, -2.5);
  EXPECT_EQ(occupancy.pmfs[1].grid.x.cells, 12);
  EXPECT_EQ(occupancy.pmfs[0].mass(2, 2), 0.5);
  EXPECT_EQ(occupancy.pmfs[1].mass(9, 3), 1);
}

TEST(Occupancy, RoundedCentresFarFromTheOriginStillFormAGrid) {
  std::string text = "x,y,p\n";
  for (int k = 0; k < 300; ++k) {
    text += std::to_string(5e6 + std::round(100.0 * k / 3) / 100) + "," + std::to_string(k % 2) + ",1\n";
  }
  const Grid grid = occupancy_in(text).pmfs[0].grid;
  EXPECT_EQ(grid.x.cells, 300);
  EXPECT_NEAR(grid.x.cell_size(), 1.0 / 3, 1e-4);
}

TEST(Occupancy, MassIsNormalisedWithAWarning) {
  const Occupancy occupancy = occupancy_in("x,y,p,note\n0,0,30,a\n1,1,10,b\n");
  EXPECT_EQ(occupancy.pmfs[0].mass(0, 0), 0.75);
  EXPECT_THAT(occupancy.warnings, ElementsAre(HasSubstr("'note' is not used"), HasSubstr("sums to 40, not 1")));
}

TEST(Occupancy, BadTablesAreRefusedWithTheirLineAndCause) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"x,y,p\n0,0,1\n1,1,1\n2,0,1\n2.1,0,1\n3,0,1\n4,0,1\n", "p.csv:5: the grid is irregular: x = 2.1"},
           {"x,y,p\n0,0,1\n1,1,1\n2,2,1\n3,3.5,1\n", "p.csv:5: the grid is irregular: y = 3.5"},
           {"x,y,p\n0,0,1\n1,1,-0.1\n", "p.csv:3: mass must not be negative"},
           {"x,y,p\n0,0,nan\n1,1,1\n", "p.csv:2: p must be a finite number, not 'nan'"},
           {"x,y,p\n0,0,1e999\n1,1,1\n", "p.csv:2: p must be a finite number"},
           {"x,y,p\n0,0,\n1,1,1\n", "p.csv:2: p is missing"},
           {"t,x,y,p\n0,0,0,1\n1.5,1,1,0\n", "the slice at t = 1.5 is empty"},
           {"x,y,p\n0,0,0\n1,1,1\n0,0,1\n", "p.csv:4: the cell at x = 0, y = 0 is already on line 2"},
           {"x,y,p\n0,0,0,5\n", "p.csv:2: the row has 4 fields, not 3"},
           {"x;y;p\n0.5;0;1\n1,500;1;1\n", "p.csv:3: '1,500' has another decimal mark"},
           {"x;y;p\n0;0;12\n1;1;1,500\n", "p.csv:3: the comma in '1,500' may part decimals or thousands"},
           {"x,y,p\n0,0,1\n#DIV/0!,1,1\n", "p.csv:3: x must be a finite number, not '#DIV/0!'"},
           {"x,y,p\n0,0,1\n0,1,1\n", "the cell size is unknown"},
           {"x (cm),y,p\n0,0,1\n", "p.csv:1: the column 'x (cm)' must be in m"},
           {"a,b,c\n0,0,1\n1,1,1\n", "p.csv:1: the header must name the columns x,y,p or t,x,y,p"},
           {"0,0\n1,1\n", "p.csv:1: without a header the columns must be"},
           {"x,y,p\n0,0,1\n1,1,1\n1e9,2,1\n", "p.csv:4: x = 1000000000 is over 100000 cells"},
           {"x,y,p\n", "a header but no row"},
           {"", "no rows"},
       }) {
    EXPECT_THAT(occupancy_refusal(text), HasSubstr(message));
  }
}

TEST(Occupancy, ArraysOfAnyTypeAndOrderGiveTheSamePmf) {
  const Eigen::MatrixXd expected = Eigen::MatrixXd{{1, 2, 0}, {0, 0, 1}} / 4;
  for (const std::string& bytes : {
           npy_file("<f8", "(2, 3)", bytes_of<double>({1, 2, 0, 0, 0, 1})),
           npy_file("<f4", "(2, 3)", bytes_of<float>({1, 0, 2, 0, 0, 1}), true),
           npy_file("<f2", "(2, 3)", bytes_of<std::uint16_t>({0x3C00, 0x4000, 0, 0, 0, 0x3C00})),
           npy_file(">i2", "(1, 2, 3)", "\0\1\0\2\0\0\0\0\0\0\0\1"s),
           npy_file("|u1", "(2, 3)", "\x64\xC8\0\0\0\x64"s),
       }) {
    EXPECT_EQ(occupancy_in(bytes, "p.npy").pmfs.at(0).mass, expected) << bytes;
  }
}

TEST(Occupancy, TheLayoutPlacesAnArray) {
  const std::string bytes = npy_file("<f8", "(2, 1, 2)", bytes_of<double>({1, 0.25, 0, 0.75}), true);
  const Occupancy placed = occupancy_in(bytes, "p.npy", {Eigen::Vector2d(2, 0.5), Eigen::Vector2d(10, -1), 0.2, 0});
  EXPECT_THAT(placed.times, ElementsAre(0, 0.2));
  EXPECT_EQ(placed.pmfs[1].grid.x.lower, 9);
  EXPECT_EQ(placed.pmfs[1].grid.y.upper, -0.25);
  EXPECT_EQ(placed.pmfs[1].mass(0, 1), 0.75);
  EXPECT_THAT(placed.warnings, ElementsAre());
  EXPECT_THAT(occupancy_in(bytes, "p.npy").warnings, ElementsAre(HasSubstr("taking cells of 1 m")));
}

TEST(Occupancy, AnArrayOfRowsIsReadAsATable) {
  const Occupancy occupancy =
      occupancy_in(npy_file("<f8", "(4, 3)", bytes_of<double>({0, 0, 0, 0, 2, 0, -3, 0, 1, -3, 2, 0})), "p.npy");
  EXPECT_EQ(occupancy.pmfs[0].grid.x.lower, -4.5);
  EXPECT_EQ(occupancy.pmfs[0].mass(0, 0), 1);
  EXPECT_THAT(occupancy.warnings, ElementsAre(HasSubstr("rows of x,y,p")));
}

TEST(Occupancy, BadArraysAreRefusedWithTheirCause) {
  for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
           {npy_file("<i2", "(2, 2)", bytes_of<std::int16_t>({1, 1, -1, 1})), "element [1, 0] is -1"},
           {npy_file("<f8", "(2, 2)", bytes_of<double>({1, 1, 1})), "needs 32 bytes of data, but the file has 24"},
           {npy_file("<f8", "(2,)", bytes_of<double>({1, 1})), "its shape is (2)"},
           {npy_file("<f8", "(0, 2)", ""), "its shape is (0, 2)"},
           {npy_file("<c16", "(1, 1)", bytes_of<double>({1, 1})), "plain real numbers, not '<c16'"},
           {npy_file("<f8", "oops", ""), "shape is damaged"},
           {"\x93NUMPY\x01\x00\xFF\x00{'descr'"s, "ends within its header"},
           {"x,y,p\n0,0,1\n1,1,1\n", "not a NumPy .npy file"},
       }) {
    EXPECT_THAT(occupancy_refusal(bytes, "p.npy"), HasSubstr(message));
  }
}

}  // namespace
}  // namespace riskway
