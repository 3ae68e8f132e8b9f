#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "planner/paper_ocp.hpp"
#include "sim/occupancy/occupancy.hpp"
#include "sim/paper/published.hpp"

namespace riskway::paper {

inline constexpr double disk_radius = 3;  // m
/// The largest count in the paper's table, which looks like its limit.
inline constexpr int iteration_limit = 250;

/// The deviation is that of a sample. There must be a value.
Statistics statistics_of(std::vector<double> values);

/// The paper's two cars, which share the maps of `car` under `weights`: 20 x 25 cubic knots and zero edges.
std::vector<IntensityMap> two_cars(const Occupancy& car, const FitWeights& weights);

enum class Method : std::uint8_t { ipopt_exact, ipopt_lbfgs, riccati };

/// One way to pose and solve the problem, under each weight set. Solves that do not converge count as they ended.
struct OcpVariant {
  std::string key;
  std::string description;
  Method method = Method::ipopt_exact;
  double control_weight = 0;

  std::array<Statistics, 3> iterations{};  ///< M5
  std::array<Statistics, 3> runtime{};     ///< M6, in ms of the solving thread's processor time
  std::array<Statistics, 3> objective{};   ///< M7
  std::array<int, 3> converged{};
  std::array<double, 3> risk_over_control{};  ///< the median
};

struct OcpStudy {
  int starts = 0;
  std::vector<OcpVariant> variants;  ///< the first has PaperProblem's defaults
  std::vector<IntensityMap> example_maps;
  Trajectory example;  ///< from the origin, under the balanced weights
};

/// Solves from `starts` points that are drawn from the standard normal distribution, the same for every variant.
OcpStudy run_ocp_study(const Occupancy& car, int starts, std::uint64_t seed);

}  // namespace riskway::paper
