#include "sim/paper/contours.hpp"

#include <array>
#include <map>

namespace riskway::paper {
namespace {

using Sample = std::array<int, 2>;

/// Two neighbouring samples: the one above the level, then the one below.
using Crossing = std::array<Sample, 2>;

struct LevelSet {
  const Grid& grid;
  const Eigen::MatrixXd& values;
  double level;

  [[nodiscard]] bool has(const Sample& at) const {
    return at[0] >= 0 && at[0] < values.rows() && at[1] >= 0 && at[1] < values.cols();
  }
  [[nodiscard]] bool is_above(const Sample& at) const { return has(at) && values(at[0], at[1]) > level; }

  [[nodiscard]] Eigen::Vector2d point_of(const Crossing& crossing) const {
    const auto& [high, low] = crossing;
    const double top = values(high[0], high[1]);
    const double share = has(low) ? (top - level) / (top - values(low[0], low[1])) : 0.5;
    return {std::lerp(grid.x.centre(high[0]), grid.x.centre(low[0]), share),
            std::lerp(grid.y.centre(high[1]), grid.y.centre(low[1]), share)};
  }

  /// Going anticlockwise round a square, a line leads from where we leave the high ground to where we next regain it.
  void link_square(int i, int j, std::map<Crossing, Crossing>& next) const {
    const std::array<Sample, 4> corners{{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}};
    const auto corner = [&](int k) { return corners[k % 4]; };
    for (int leave = 0; leave < 4; ++leave) {
      if (!is_above(corner(leave)) || is_above(corner(leave + 1))) continue;
      int regain = leave + 2;
      while (!is_above(corner(regain))) ++regain;
      next[{corner(leave), corner(leave + 1)}] = {corner(regain), corner(regain - 1)};
    }
  }
};

}  // namespace

std::vector<Polyline> contours(const Grid& grid, const Eigen::MatrixXd& values, double level) {
  const LevelSet set{grid, values, level};
  std::map<Crossing, Crossing> next;
  for (int j = -1; j < values.cols(); ++j) {
    for (int i = -1; i < values.rows(); ++i) set.link_square(i, j, next);
  }
  std::vector<Polyline> lines;
  while (!next.empty()) {
    Polyline& line = lines.emplace_back();
    for (auto link = next.extract(next.begin()); link; link = next.extract(link.mapped())) {
      line.push_back(set.point_of(link.key()));
    }
  }
  return lines;
}

}  // namespace riskway::paper
