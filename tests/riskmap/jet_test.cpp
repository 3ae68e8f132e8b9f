#include "riskmap/math/jet.hpp"

#include "tests/support/derivatives.hpp"

namespace riskway {
namespace {

TEST(Jet, MatchesAProductWorkedOutByHand) {
  const Jet2 product = square(Jet2::variable(3, 0)) * Jet2::variable(2, 1);
  EXPECT_EQ(product.value, 18);
  EXPECT_EQ(product.gradient, Eigen::Vector2d(12, 9));
  EXPECT_EQ(product.hessian, (Eigen::Matrix2d() << 4, 6, 6, 0).finished());
}

TEST(Jet, EveryOperationMatchesCentralDifferences) {
  const auto formula = [](const Eigen::Vector3d& at) {
    const auto x = Jet<3>::variable(at[0], 0);
    const auto y = Jet<3>::variable(at[1], 1);
    const auto z = Jet<3>::variable(at[2], 2);
    const auto [c, s] = cosine_and_sine(x * y);
    const Jet2 outer = Jet2::variable(c.value, 0) * exponential(Jet2::variable((s - z).value, 1));
    return compose(outer, std::array{c, s - z}) + root(2 + x) * reciprocal(3 - y) / 4 - tangent(-z) * cosine(x - 1);
  };
  test::expect_exact_derivatives<3>(formula, {0.7, -1.1, 0.4});
}

}  // namespace
}  // namespace riskway
