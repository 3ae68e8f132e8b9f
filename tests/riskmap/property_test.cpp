// Properties of the fits and of the risk on random inputs. RC_PARAMS="seed=N max_success=M" tries others.

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>

#include "riskmap/constrained_fit.hpp"
#include "riskmap/fit_metrics.hpp"
#include "riskmap/risk_measures.hpp"
#include "tests/support/fit_objective.hpp"

namespace riskway {
namespace {

template <class Property>
void expect_property(const Property& property) {
  setenv("RC_PARAMS", "seed=1 max_success=100", /*overwrite=*/0);
  EXPECT_TRUE(rc::check(property));
}

int pick(int least, int most) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1)); }
double pick_real(double least, double most) { return std::lerp(least, most, pick(0, 1000) / 1000.0); }
Eigen::Vector2d pick_point(double reach) { return {pick_real(-reach, reach), pick_real(-reach, reach)}; }

/// A few blocks and spikes on a small grid of any size and place.
Pmf pick_pmf() {
  const auto axis = [] {
    const double lower = pick_real(-5, 0);
    return GridAxis{lower, lower + pick_real(1, 10), pick(12, 16)};
  };
  Pmf pmf{{axis(), axis()}, {}};
  pmf.mass.setZero(pmf.grid.x.cells, pmf.grid.y.cells);
  for (int block = pick(1, 5); block > 0; --block) {
    const int i = pick(0, pmf.grid.x.cells - 1);
    const int j = pick(0, pmf.grid.y.cells - 1);
    pmf.mass.block(i, j, pick(1, pmf.grid.x.cells - i), pick(1, pmf.grid.y.cells - j)).array() += pick_real(0.01, 1);
  }
  pmf.mass /= pmf.mass.sum();
  return pmf;
}

FitOptions pick_options() {
  const auto penalty = [] { return pick(0, 1) * pick_real(0, 10); };
  return {.knots = {pick(5, 7), pick(5, 7)},
          .degree = {pick(2, 3), pick(2, 3)},
          .weights = {pick_real(0.5, 10), penalty(), penalty()},
          .edges = pick(0, 1) == 0 ? Edges::free : Edges::zero,
          .tolerance = 1e-8};
}

/// The entries that belong to coefficients that are not held at 0.
Eigen::ArrayXXd unheld(const Eigen::MatrixXd& all, const FitOptions& options) {
  const auto [x, y] = options.edges == Edges::zero ? options.degree : std::array{0, 0};
  return all.block(x, y, all.rows() - 2 * x, all.cols() - 2 * y);
}

/// The Karush-Kuhn-Tucker conditions for c >= 0: no slope is downhill, and a positive coefficient has none.
void assert_stationary(const Eigen::ArrayXXd& coefficients, const Eigen::ArrayXXd& slopes) {
  const double peak = coefficients.maxCoeff();
  RC_ASSERT(slopes.minCoeff() > -1e-4 * peak);
  RC_ASSERT((slopes * coefficients).abs().maxCoeff() < 1e-4 * peak * peak);
}

TEST(Property, AFitIsNowhereNegativeAndHasUnitVolume) {
  expect_property([] {
    const Pmf pmf = pick_pmf();
    const Spline map = fit(pmf, pick_options());
    Grid fine = pmf.grid;
    fine.x.cells = fine.y.cells = 300;
    const Eigen::MatrixXd masses = cell_masses(map, fine);
    RC_ASSERT(masses.minCoeff() >= -1e-18);
    RC_ASSERT(std::abs(masses.sum() - 1) < 2e-3);
    RC_ASSERT(std::abs(map.volume() - 1) < 1e-12);
  });
}

TEST(Property, AFitMeetsTheOptimalityConditions) {
  expect_property([] {
    const Pmf pmf = pick_pmf();
    const FitOptions options = pick_options();
    const Spline map = test::at_best_scale(pmf, fit(pmf, options), options.weights);
    assert_stationary(unheld(map.coefficients, options),
                      unheld(test::objective_slopes(pmf, map, options.weights), options));
  });
}

TEST(Property, AUnitVolumeFitMeetsTheOptimalityConditions) {
  expect_property([] {
    const Pmf pmf = pick_pmf();
    const FitOptions options = pick_options();
    const Spline map = constrained_fit(pmf, options, FitConstraint::unit_volume);
    RC_ASSERT(std::abs(map.volume() - 1) < 1e-9);
    RC_ASSERT(map.coefficients.minCoeff() >= 0);
    Eigen::MatrixXd slopes = test::objective_slopes(pmf, map, options.weights);
    const double multiplier = slopes.cwiseProduct(map.coefficients).sum();
    for (int j = 0; j < slopes.cols(); ++j) {
      for (int i = 0; i < slopes.rows(); ++i) slopes(i, j) -= multiplier * map.x.integral(i) * map.y.integral(j);
    }
    assert_stationary(unheld(map.coefficients, options), unheld(slopes, options));
  });
}

TEST(Property, AConservativeFitCoversEveryCellAndNoCoveringMapNearItIsBetter) {
  expect_property([] {
    const Pmf pmf = pick_pmf();
    const FitOptions options = pick_options();
    const Spline map = constrained_fit(pmf, options, FitConstraint::conservative);
    RC_ASSERT(map.coefficients.minCoeff() >= 0);
    RC_ASSERT((cell_masses(map, pmf.grid) - pmf.mass).minCoeff() >= -1e-15);
    const double least = test::objective(pmf, map, options.weights);
    for (int k = 0; k < map.coefficients.size(); ++k) {
      Spline other = map;
      other.coefficients(k) *= k % 2 == 0 ? 0.98 : 1.02;
      const Eigen::ArrayXXd shortfall = pmf.mass.array() / cell_masses(other, pmf.grid).array().max(1e-300);
      other.coefficients *= shortfall.maxCoeff();
      RC_ASSERT(test::objective(pmf, other, options.weights) >= least * (1 - 1e-6) - 1e-12);
    }
  });
}

TEST(Property, MovingAndHalfTurningAPmfDoesTheSameToItsUnsmoothedFit) {
  expect_property([] {
    const Pmf pmf = pick_pmf();
    FitOptions options = pick_options();
    options.weights.tv = 0;  // the paper's sum leaves out the last row and column, so it is not symmetric
    const Eigen::Vector2d shift = pick_point(1000);
    const auto turned = [](const GridAxis& axis, double by) {
      return GridAxis{by - axis.upper, by - axis.lower, axis.cells};
    };
    const Pmf moved{{turned(pmf.grid.x, shift.x()), turned(pmf.grid.y, shift.y())}, pmf.mass.reverse()};
    const Spline map = fit(pmf, options);
    const Eigen::Vector2d point(pmf.grid.x.centre(pick(0, 11)), pmf.grid.y.centre(pick(0, 11)));
    RC_ASSERT(std::abs(fit(moved, options).at(shift - point).value - map.at(point).value) <
              1e-6 * map.coefficients.maxCoeff());
  });
}

TEST(Property, RiskIsInvariantUnderRigidMotion) {
  expect_property([] {
    const IntensityMap map{
        1, {centred_slice(0, fit(pick_pmf(), pick_options())), centred_slice(2, fit(pick_pmf(), pick_options()))}};
    std::vector<PathPoint> path{{0, pick_point(4)}, {0.7, map.pose_at(0.7).position}, {2.5, pick_point(4)}};
    const double radius = pick_real(1, 3);
    const double here = exposure({&map, 1}, path, radius);
    RC_PRE(here > 1e-3);

    const Pose motion{pick_point(1000), pick_real(-pi, pi)};
    const IntensityMap moved = map.placed_at(motion);
    for (PathPoint& point : path) point.position = motion.to_world(point.position);
    RC_ASSERT(std::abs(exposure({&moved, 1}, path, radius) - here) < 1e-7);
  });
}

TEST(Property, RiskMeasuresEqualTheEnumerationOfAllOutcomes) {
  expect_property([] {
    std::vector<double> chances(pick(0, 8));
    for (double& chance : chances) chance = std::clamp(pick_real(-0.1, 1.1), 0.0, 1.0);
    const double alpha = pick_real(0.01, 0.99) + 1e-7 * pi;  // never on a step of the distribution
    std::vector<std::pair<int, double>> outcomes;            // collisions and probability
    for (unsigned hits = 0; hits < 1U << chances.size(); ++hits) {
      double probability = 1;
      for (std::size_t k = 0; k < chances.size(); ++k)
        probability *= (hits >> k & 1U) != 0 ? chances[k] : 1 - chances[k];
      outcomes.emplace_back(std::popcount(hits), probability);
    }
    std::ranges::sort(outcomes);
    int quantile = 0;
    double below = 0;
    double worst_mean = 0;
    for (const auto& [count, probability] : outcomes) {
      if (below < alpha) quantile = count;
      worst_mean += count * std::clamp(below + probability - alpha, 0.0, probability) / (1 - alpha);
      below += probability;
    }
    Eigen::Array2d tail = Eigen::Array2d::Zero();
    for (const auto& [count, probability] : outcomes)
      tail += Eigen::Array2d(count, 1) * (count > quantile ? probability : 0);

    const RiskMeasures risk = risk_measures(chances, 1, alpha);
    RC_ASSERT(risk.value_at_risk == quantile);
    RC_ASSERT(std::abs(risk.cvar - worst_mean) < 1e-12);
    RC_ASSERT(std::abs(risk.p_safe() - outcomes[0].second) < 1e-14);
    RC_ASSERT(risk.tail_mean.has_value() == (tail[1] > 0));
    RC_ASSERT(std::abs(risk.tail_mean.value_or(0) * tail[1] - tail[0]) < 1e-12);
  });
}

}  // namespace
}  // namespace riskway
