#include "riskmap/risk_field.hpp"

#include "riskmap/field/disk_integral.hpp"
#include "riskmap/field/overlap_map.hpp"
#include "riskmap/vector_target.hpp"
#include "tests/support/derivatives.hpp"
#include "tests/support/maps.hpp"

namespace riskway {
namespace {

double normal_mass_within(double centre, double reach, double sigma) {
  return (std::erf((centre + reach) / sigma / std::numbers::sqrt2) -
          std::erf((centre - reach) / sigma / std::numbers::sqrt2)) /
         2;
}

TEST(OverlapMap, ConvergesToTheDiskIntegralOnEveryVectorTarget) {
  for (const std::string& target : available_vector_targets()) {
    pin_vector_target(target);
    for (const int order : {2, 3}) {
      const Spline density = test::normal_map(0.8, 0.4, order);
      OverlapMap overlap;
      overlap.convolve(density, Shape::circle(1.5), {0.06, 0.04});
      for (int k = 0; k < 40; ++k) {
        const Eigen::Vector2d point = 0.1 * k * unit_vector(k);
        EXPECT_NEAR(overlap.at(point).value, disk_integral(density, point, 1.5).value, 2e-3) << target;
      }
    }
  }
  pin_vector_target("auto");
}

TEST(OverlapMap, MatchesTheErrorFunctionForABox) {
  OverlapMap overlap;
  overlap.convolve(test::normal_map(0.8, 0.4), Shape::box(4.5, 1.8), {0.06, 0.04});
  for (int k = 0; k < 40; ++k) {
    const Eigen::Vector2d point = 0.1 * k * unit_vector(k);
    EXPECT_NEAR(overlap.at(point).value,
                normal_mass_within(point.x(), 2.25, 0.8) * normal_mass_within(point.y(), 0.9, 0.4), 2e-3);
  }
}

TEST(OverlapMap, PutsTheEdgeOfASharpObstacleWithinThreeCentimetres) {
  const Spline density = test::normal_map(0.01, 0.01);
  OverlapMap overlap;
  for (const double width : {1.7, 1.75, 1.8, 1.85, 1.9}) {
    overlap.convolve(density, Shape::box(4.5, width).grown(1), {0.2, 0.2});
    EXPECT_NEAR(overlap.at({0, 0}).value, 1, 1e-5);
    // Plain sampling would be out by up to half the spacing, 0.1 m.
    EXPECT_GT(overlap.at({0.3, width / 2 + 0.97}).value, 0.5);
    EXPECT_LT(overlap.at({0.3, width / 2 + 1.03}).value, 0.5);
    EXPECT_GT(overlap.at({3.22, 0}).value, 0.5);
    EXPECT_LT(overlap.at({3.28, 0}).value, 0.5);
    EXPECT_EQ(overlap.at({0, width / 2 + 1.6}).value, 0);
  }
}

TEST(OverlapMap, RefusesFreeEdges) {
  EXPECT_THROW(OverlapMap().convolve(test::uneven_spline(3, 3), Shape::circle(1), {0.1, 0.1}), std::invalid_argument);
}

RiskField field_with_two_turned_obstacles() {
  RiskField field;
  field.reset({.nodes = 2, .disk_radius = 1, .disk_speed = 20});
  field.add(1, test::normal_map(0.7, 0.3), {{3, 1}, 0.6}, {4, 2}, Shape::box(4.5, 1.8), 0.8);
  field.add(1, test::normal_map(0.5, 0.5), {{0, 3}, -2}, {0, -1}, Shape::circle(0.3), 1);
  return field;
}

TEST(RiskField, DerivativesMatchCentralDifferences) {
  const RiskField field = field_with_two_turned_obstacles();
  test::expect_exact_derivatives<2>([&](const Eigen::Vector2d& at) { return field.expected_count(1, at); }, {1.1, 2.2});
  const auto encounters = [&](const Eigen::Vector4d& at) {
    const Jet<4> jet = field.encounters_jet(1, at.head<2>(), at.tail<2>());
    EXPECT_NEAR(jet.value, field.encounters(1, at.head<2>(), at.tail<2>()), 1e-14);
    return jet;
  };
  test::expect_exact_derivatives<4>(encounters, {1.1, 2.2, 12, -3});
  test::expect_exact_derivatives<4>(encounters, {5.9, 3.1, 4, 2});
}

TEST(RiskField, ANormalDensityInClosedFormAgreesWithItsMap) {
  std::array<RiskField, 2> fields;
  for (RiskField& field : fields) field.reset({.disk_radius = 0.6, .disk_speed = 3, .knots_per_radius = 10});
  const Pose pose{{1, 2}, 0.4};
  fields[0].add(0, test::normal_map(0.8, 0.4), pose, {1, 0}, Shape::box(2, 1), 0.7);
  fields[1].add_normal(0, {0.8, 0.4}, pose, {1, 0}, Shape::box(2, 1), 0.7);
  for (int k = 1; k < 20; ++k) {
    const Eigen::Vector2d point = pose.position + 0.12 * k * unit_vector(k);
    EXPECT_NEAR(fields[1].expected_count(0, point).value, fields[0].expected_count(0, point).value, 0.02);
    test::expect_exact_derivatives<4>(
        [&](const Eigen::Vector4d& at) { return fields[1].encounters_jet(0, at.head<2>(), at.tail<2>()); },
        {point.x(), point.y(), 2, 1});
  }
}

TEST(RiskField, IsEmptyFarAwayAtOtherNodesAndAfterAReset) {
  RiskField field = field_with_two_turned_obstacles();
  EXPECT_NEAR(field.expected_count(1, {3.5, 1}).value, 0.8, 1e-3);
  EXPECT_EQ(field.expected_count(1, {30, 1}).value, 0);
  EXPECT_EQ(field.expected_count(0, {3, 1}).value, 0);
  field.reset({.nodes = 2});
  EXPECT_EQ(field.expected_count(1, {3, 1}).value, 0);
}

/// The score for driving straight through a standing pedestrian, who is reached `phase` of a node spacing late.
double score_for_a_direct_hit(double speed, double phase) {
  const RiskFieldOptions options{.nodes = 41, .disk_radius = 1, .disk_speed = speed, .min_encounter_rate = 0.1};
  const Spline density = test::normal_map(0.1, 0.1);
  RiskField field;
  field.reset(options);
  double total = 0;
  for (int node = 0; node < options.nodes; ++node) {
    field.add(node, density, {}, {0, 0}, Shape::circle(0.3), 1);
    total += field.encounters(node, {speed * options.node_spacing * (node - 20 - phase), 0}, {speed, 0});
  }
  return total;
}

TEST(RiskField, ScoresAHitAlikeAtEverySpeedAndPhase) {
  // A diameter over the mean chord.
  for (const double speed : {2.0, 20.0, 60.0}) {
    for (const double phase : {0.0, 0.2, 0.5, 0.7}) EXPECT_NEAR(score_for_a_direct_hit(speed, phase), 4 / pi, 0.2);
  }
}

TEST(RiskField, CountsAnOverlapInWhichNothingMoves) {
  RiskField field;
  field.reset({.node_spacing = 0.2, .min_encounter_rate = 0.5});
  field.add(0, test::normal_map(0.05, 0.05), {}, {0, 0}, Shape::circle(0.3), 1);
  EXPECT_NEAR(field.encounters(0, {0, 0}, {0, 0}), 0.1, 1e-5);
}

/// A box of 0.8 m x 0.5 m.
std::array<Eigen::Vector2d, 6> robot_disks() {
  return {{{-0.26, 0.11}, {-0.26, -0.11}, {0, 0.11}, {0, -0.11}, {0.26, 0.11}, {0.26, -0.11}}};
}

TEST(RiskField, ABodysHarmHasExactDerivativesOnEveryVectorTarget) {
  RiskField field;
  field.reset({.disk_radius = 0.15, .disk_speed = 3}, robot_disks());
  field.add(0, test::normal_map(0.3, 0.2), {{0.7, 0.4}, 0.6}, {-1, 0.3}, Shape::box(0.6, 0.4), 0.8, {0.2, 0.1});
  const auto harm = [&](const Eigen::Vector<double, 5>& at) {
    const BodyMotion body{at.head<2>(), at.segment<2>(2), unit_vector(at[4])};
    BodyJet jet = field.contacts_jet(0, body, ContactMeasure::harm);
    const double severity = 0.2 + 0.1 * (body.velocity - Eigen::Vector2d(-1, 0.3)).squaredNorm();
    EXPECT_NEAR(jet.value, severity * field.contacts(0, body, ContactMeasure::chance), 1e-12);
    return jet;
  };
  for (const std::string& target : available_vector_targets()) {
    pin_vector_target(target);
    test::expect_exact_derivatives<5>(harm, Eigen::Vector<double, 5>(0, 0.1, 1.2, -0.2, -0.3));
    EXPECT_EQ(field.contacts(0, {{std::nan(""), 0}, {1, 0}}, ContactMeasure::chance), 0);
  }
  pin_vector_target("auto");
}

// A straight pass touches someone who stands if they are in the strip that the body sweeps.
TEST(RiskField, ContactsSumToAboutTheChanceOfTouchingSomeoneInPassing) {
  for (const double sigma : {0.05, 0.2, 0.6}) {
    RiskField field;
    field.reset({.disk_radius = 0.15, .disk_speed = 1.3, .min_encounter_rate = 0.01, .knots_per_radius = 10},
                robot_disks());
    field.add(0, test::normal_map(sigma, sigma), {}, {0, 0}, Shape::circle(0.25), 1);
    for (const double heading : {0.0, pi / 2}) {
      const double reach = 0.25 + (heading == 0 ? 0.26 : 0.41);
      for (const double aside : {0.0, reach, reach + sigma, reach + 2 * sigma}) {
        double total = 0;
        for (int k = -20; k <= 20; ++k)
          total += field.contacts(0, {{0.26 * k, aside}, {1.3, 0}, unit_vector(heading)}, ContactMeasure::chance);
        const double ratio = total / normal_mass_within(aside, reach, sigma);
        EXPECT_GT(ratio, 0.4) << sigma << ' ' << heading << ' ' << aside;
        EXPECT_LT(ratio, 1.9) << sigma << ' ' << heading << ' ' << aside;
      }
    }
  }
}

/// The largest difference in the probability of an overlap between a shared slice and the same one with a map of its
/// own.
double error_of_sharing(const SharedDensity& density, const Eigen::Array2d& stretch, const Shape& shape) {
  Spline slice;
  density.stretch_window(stretch, slice);
  density.fill_coefficients(slice);
  const Pose pose{{3, -2}, 0.7};
  RiskField field;
  field.reset({.nodes = 2, .disk_radius = 1.1});
  field.add(0, slice, pose, {0, 0}, shape, 1);
  field.add_shared(1, density, stretch, pose, {0, 0}, shape, 1);
  const Eigen::Array2d reach = 3 * stretch + Eigen::Array2d(shape.length(), shape.width()) / 2 + 1.5;
  double worst = 0;
  for (int i = -20; i <= 20; ++i) {
    for (int j = -20; j <= 20; ++j) {
      const Eigen::Vector2d point = pose.to_world(reach * Eigen::Array2d(i, j) / 20);
      worst = std::max(worst, std::abs(field.expected_count(1, point).value - field.expected_count(0, point).value));
    }
  }
  return worst;
}

TEST(RiskField, SharedMapsStayWithinTheirErrorBound) {
  const SharedDensity density(test::normal_map(1, 1));
  for (int step = 0; step < 40; ++step) {
    const double along = 0.02 * std::pow(1.17, step);
    const Eigen::Array2d stretch(along, along * (step % 2 == 0 ? 0.9 : 0.3));
    // An edge moves by a few centimetres, which shows where the position is known as well as that.
    const double bound = along < 0.5 ? 0.15 : 0.04;
    EXPECT_LT(error_of_sharing(density, stretch, Shape::circle(0.2 + 0.01 * step)), bound) << along;
    EXPECT_LT(error_of_sharing(density, stretch, Shape::box(1.8 + 0.25 * step, 0.6 + 0.05 * step)), bound) << along;
  }
}

TEST(RiskField, ASharedMapDoesNotDependOnWhatWasReadBefore) {
  const SharedDensity density(test::normal_map(1, 1));
  const auto fill = [&](RiskField& field, double along) {
    field.reset({});
    field.add_shared(0, density, {along, 0.5}, {{3, 1}, 0.6}, {4, 2}, Shape::box(4.5, 1.8), 0.8);
  };
  const auto read = [](const RiskField& field) { return field.encounters(0, {6, 4}, {12, -3}); };
  RiskField fresh;
  fill(fresh, 1.001);
  RiskField used;
  for (const double along : {1.0, 2.0, 1.001}) {
    fill(used, along);
    EXPECT_GT(read(used), 0);
  }
  const RiskField copy = used;
  used = RiskField();
  EXPECT_EQ(read(copy), read(fresh));
  test::expect_exact_derivatives<4>(
      [&](const Eigen::Vector4d& at) { return copy.encounters_jet(0, at.head<2>(), at.tail<2>()); }, {6, 4, 12, -3});
}

}  // namespace
}  // namespace riskway
