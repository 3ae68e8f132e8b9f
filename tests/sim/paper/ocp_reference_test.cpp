// Holds the disk integrals and the paper's OCP to CasADi's.

#include <fstream>
#include <nlohmann/json.hpp>

#include "planner/ipopt_solver.hpp"
#include "planner/paper_ocp.hpp"
#include "planner/riccati/solver.hpp"
#include "riskmap/fit.hpp"
#include "sim/occupancy/occupancy.hpp"
#include "tests/support/reference.hpp"

namespace riskway {
namespace {

constexpr double reference_radius = 3;

class OcpReference : public test::ReferenceTest, public testing::WithParamInterface<std::string> {
 protected:
  [[nodiscard]] nlohmann::json study() const {
    return nlohmann::json::parse(std::ifstream(folder / "ocp.json")).at(GetParam());
  }

  [[nodiscard]] std::vector<IntensityMap> obstacles() const {
    const Occupancy car = read_occupancy(folder / "car.csv");
    const std::array<double, 3> weights = study().at("weights");
    IntensityMap map;
    for (std::size_t k = 0; k < car.pmfs.size(); ++k) {
      map.slices.push_back(
          {car.times[k], {}, fit(car.pmfs[k], {.knots = {20, 25}, .weights = {weights[0], weights[1], weights[2]}})});
    }
    return {map.placed_at({{10, -10}, pi / 2}), map.placed_at({{20, 40}, -pi / 2})};
  }
};

/// The stored min-MSE map of node 2 is not the optimum. Without penalties, a coefficient whose function covers no mass
/// is 0 at the optimum, yet that map has 1e-4 in a disk 15 m beside the car, and is 2.2 % too low elsewhere for it.
/// SciPy 1.10's solver agrees with ours there. The node is left out for as long as the file shows this flaw.
bool is_flawed(const nlohmann::json& study, int node) {
  if (study.at("weights") != nlohmann::json{10, 0, 0} || node != 2) return false;
  return std::ranges::any_of(study.at("disk_integrals"), [&](const nlohmann::json& sample) {
    return sample.at("node") == node && sample.at("position") == nlohmann::json{25, 8} && sample.at("value") > 1e-6;
  });
}

TEST_P(OcpReference, DiskIntegralsAreWithinOnePercentOfTheLargest) {
  const std::vector<IntensityMap> maps = obstacles();
  const Horizon horizon = PaperProblem().horizon;
  const RiskField field = disk_count_field(maps, horizon, reference_radius);
  const nlohmann::json samples = study().at("disk_integrals");
  double largest = 0;
  double exact_error = 0;
  double field_error = 0;
  for (const auto& sample : samples) {
    const int node = sample.at("node");
    if (is_flawed(study(), node)) continue;
    const double expected = sample.at("value");
    const Eigen::Vector2d centre(sample.at("position").at(0).get<double>(), sample.at("position").at(1).get<double>());
    const double exact = expected_count(maps, node * horizon.step(), centre, reference_radius).value;
    largest = std::max(largest, expected);
    exact_error = std::max(exact_error, std::abs(exact - expected));
    field_error = std::max(field_error, std::abs(field.expected_count(node, centre).value - expected));
  }
  std::cout << "error / largest value: exact " << exact_error / largest << ", field " << field_error / largest << '\n';
  EXPECT_LT(exact_error, 0.01 * largest);
  EXPECT_LT(field_error, 0.01 * largest);
}

TEST_P(OcpReference, BothSolversReachTheObjectivesWithinOnePercent) {
  const RiskField field = disk_count_field(obstacles(), PaperProblem().horizon, reference_radius);
  IpoptSolver ipopt({});
  RiccatiSolver riccati({});
  const nlohmann::json solutions = study().at("solutions");
  ASSERT_FALSE(solutions.empty());
  for (const auto& reference : solutions) {
    PaperProblem problem;
    problem.start.position << reference.at("start").at(0).get<double>(), reference.at("start").at(1).get<double>();
    const PaperOcp ocp(problem, field);
    const double expected = reference.at("objective");
    for (const Solution& solution :
         {ipopt.solve(ocp, ocp.straight_guess()), riccati.solve(ocp, ocp.straight_guess())}) {
      const double ratio = ocp.costs(solution.trajectory).total() / expected;
      std::cout << "objective / reference " << ratio << " after " << solution.iterations << " iterations\n";
      EXPECT_EQ(solution.status, SolveStatus::converged);
      EXPECT_NEAR(ratio, 1, 0.01) << reference.at("start");
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Weights, OcpReference, testing::Values("min_mse", "balanced", "min_tv"),
                         [](const auto& weights) { return weights.param; });

}  // namespace
}  // namespace riskway
