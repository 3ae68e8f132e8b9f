#pragma once

#include <cstddef>
#include <vector>

namespace riskway {

/// One axis's free basis functions at the centres of its cells.
struct ProjectionAxis {
  /// Rows are padded to a multiple of this, which no vector of doubles exceeds.
  static constexpr int block = 8;

  int cells = 0;
  int functions = 0;
  std::vector<double> values;   ///< a row for each cell
  std::vector<int> first_cell;  ///< for each function, the range of cells in which it is not 0
  std::vector<int> end_cell;

  [[nodiscard]] std::ptrdiff_t row_length() const { return (functions + block - 1) / block * block; }
};

/// Writes Bx' mass By, with x running fastest in both, scaled so that its largest entry is 1.
/// Returns false if a mass is negative or not finite, or if nothing is left to scale.
bool project_mass(const ProjectionAxis& x, const ProjectionAxis& y, const double* mass, double* result);

}  // namespace riskway
