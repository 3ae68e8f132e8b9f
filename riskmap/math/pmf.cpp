#include "riskmap/math/pmf.hpp"

#include <cmath>
#include <stdexcept>

namespace riskway {

void validate(const Pmf& pmf) {
  for (const GridAxis& axis : {pmf.grid.x, pmf.grid.y}) {
    if (axis.cells < 1 || !std::isfinite(axis.upper - axis.lower) || axis.upper <= axis.lower) {
      throw std::invalid_argument("a PMF's grid needs at least one cell and finite bounds with lower < upper");
    }
  }
  if (pmf.mass.rows() != pmf.grid.x.cells || pmf.mass.cols() != pmf.grid.y.cells) {
    throw std::invalid_argument("a PMF needs one mass for each cell of its grid, with x along the rows");
  }
  const double total = pmf.mass.sum();
  if (!std::isfinite(total)) throw std::invalid_argument("a PMF's mass must be finite");
  if (pmf.mass.minCoeff() < 0) throw std::invalid_argument("a PMF's mass must not be negative");
  if (total == 0) throw std::invalid_argument("the PMF is empty: every cell has mass 0");
}

void add_mass(const Pmf& source, const Pose& pose, double weight, Pmf& target) {
  // Each cell is cut into pieces that are far smaller than the target's cells, and those are counted.
  const Eigen::Array2d size(source.grid.x.cell_size(), source.grid.y.cell_size());
  const Eigen::Array2d target_size(target.grid.x.cell_size(), target.grid.y.cell_size());
  const Eigen::Array2d target_lower(target.grid.x.lower, target.grid.y.lower);
  const Eigen::Array2i counts = (8 * size / target_size.minCoeff()).ceil().min(512).cast<int>();
  const Grid pieces{{-size[0] / 2, size[0] / 2, counts[0]}, {-size[1] / 2, size[1] / 2, counts[1]}};
  const Eigen::Matrix2d rotation = pose.rotation();
  const double scale = weight / source.mass.sum() / counts.prod();
  for (Eigen::Index cell = 0; cell < source.mass.size(); ++cell) {
    if (source.mass(cell) == 0) continue;
    for (int piece = 0; piece < counts.prod(); ++piece) {
      const Eigen::Array2d point = pose.position + rotation * (source.grid.centre(cell) + pieces.centre(piece));
      const Eigen::Array2d place = (point - target_lower) / target_size;
      if (place.minCoeff() < 0 || place[0] >= target.grid.x.cells || place[1] >= target.grid.y.cells) continue;
      target.mass(static_cast<int>(place[0]), static_cast<int>(place[1])) += scale * source.mass(cell);
    }
  }
}

}  // namespace riskway
