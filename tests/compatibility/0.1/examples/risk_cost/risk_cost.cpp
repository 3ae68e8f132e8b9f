// The risk field as a cost in an optimiser of your own: gradient descent bends a path round an obstacle.

#include <array>
#include <iostream>

#include "riskmap/fit.hpp"
#include "riskmap/risk_field.hpp"

int main() {
  // Where the obstacle's centre may be, in its own frame.
  riskway::Pmf pmf{{{-2, 2, 24}, {-2, 2, 24}}, Eigen::MatrixXd(24, 24)};
  for (int cell = 0; cell < pmf.mass.size(); ++cell)
    pmf.mass(cell) = std::exp(-2 * pmf.grid.centre(cell).squaredNorm());
  const riskway::Spline density = riskway::fit(pmf);

  constexpr int nodes = 21;
  riskway::RiskField field;
  field.reset({.nodes = nodes, .node_spacing = 0.2, .disk_radius = 0.5});
  std::array<Eigen::Vector2d, nodes> path;
  for (int node = 0; node < nodes; ++node) {
    field.add(node, density, {{5, -0.3}, 0}, {0, 0}, riskway::Shape::circle(0.3), 1);
    path[node] = {0.5 * node, 0};
  }

  // Each step lowers the expected contacts, plus the squared distances between neighbours.
  const double before = field.expected_count(nodes / 2, path[nodes / 2]).value;
  for (int step = 0; step < 500; ++step) {
    for (int node = 1; node + 1 < nodes; ++node) {
      const double bending = 2 * path[node].y() - path[node - 1].y() - path[node + 1].y();
      path[node].y() -= 0.1 * (2 * bending + 3 * field.expected_count(node, path[node]).gradient.y());
    }
  }
  const double after = field.expected_count(nodes / 2, path[nodes / 2]).value;
  std::cout << "The chance of touching it halfway falls from " << before << " to " << after << ".\n";
  return after < before / 10 ? 0 : 1;
}
