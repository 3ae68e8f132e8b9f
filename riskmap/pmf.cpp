#include "riskmap/pmf.hpp"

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

}  // namespace riskway
