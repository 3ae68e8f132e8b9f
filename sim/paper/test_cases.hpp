#pragma once

#include <string>
#include <vector>

#include "sim/occupancy/occupancy.hpp"
#include "sim/paper/published.hpp"

namespace riskway::paper {

struct TestCase {
  std::string name;
  std::string description;
  Pmf pmf;
  std::vector<int> knots_x;  ///< the ranges of the paper's knot search
  std::vector<int> knots_y;
  PublishedCase published;

  /// The paper's knots, with its free edges.
  [[nodiscard]] FitOptions fit_options(const FitWeights& weights = {}) const {
    return {.knots = published.knots, .weights = weights, .edges = Edges::free};
  }
};

/// A car at 7 m/s that may keep on, brake, speed up or turn either way, from the particle predictor. The slices are
/// 1/6 s apart for 5 s, on cells of 1 m.
Occupancy propagated_car();

/// TC1 to TC3. The paper gives no parameters or grids, so those are ours. TC3 is `car` at 3.5 s.
std::vector<TestCase> test_cases(const Occupancy& car);

}  // namespace riskway::paper
