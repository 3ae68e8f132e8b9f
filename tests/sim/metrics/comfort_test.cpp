#include <gmock/gmock.h>

#include "sim/base/savitzky_golay.hpp"
#include "sim/metrics/jerk.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

// The expected values are from scipy.signal.savgol_filter 1.10.
TEST(SavitzkyGolay, IsSciPysForEvenAndOddWindows) {
  const Eigen::VectorXd values{{0, 1, 4, 2, 8, 5, 7, 1, 3, 9, 6, 2}};
  const Eigen::VectorXd smoothed{{-1, 1.761904762, 3.785714286, 5.071428571, 5.71875, 4.59375, 4.84375, 4.71875,
                                  4.56547619, 4.375, 4.339285714, 4.458333333}};
  EXPECT_LT((savitzky_golay(values, 8, 2) - smoothed).norm(), 1e-8);
  const Eigen::VectorXd second = savitzky_golay(values, 5, 3, 2, 0.1);
  EXPECT_NEAR(second[0], -528.571428571, 1e-8);
  EXPECT_NEAR(second[5], -271.428571429, 1e-8);
  EXPECT_NEAR(savitzky_golay(values, 15, 2, 1, 0.1)[11], -9.78021978, 1e-8);
  EXPECT_NEAR(savitzky_golay(values.head(2), 5, 3, 1, 0.1)[0], 10, 1e-12);
}

TEST(Comfort, HasNuPlansFilteredExtremes) {
  Ride ride;
  for (int tick = 0; tick <= 200; ++tick) {
    const double time = 0.02 * tick;
    const Sway sway{time > 0.95 && time < 2.25 ? -3 : 0.5, 2 * std::sin(2 * time)};
    ride.add({{{0, 0}, wrap_angle(3.1 + 0.2 * std::sin(3 * time))}}, sway, tick == 0 ? 0 : 0.02);
  }
  const Comfort comfort = Comfort::of(ride.comfort_samples);
  EXPECT_NEAR(comfort.acceleration, 0.828125, 1e-6);
  EXPECT_NEAR(comfort.braking, 3.328125, 1e-6);
  EXPECT_NEAR(comfort.lateral_acceleration, 1.997423, 1e-6);
  EXPECT_NEAR(comfort.yaw_rate, 0.666979, 1e-6);
  EXPECT_NEAR(comfort.yaw_acceleration, 1.738408, 1e-6);
  EXPECT_NEAR(comfort.jerk, 3.515625, 1e-6);
  EXPECT_NEAR(comfort.jerk_magnitude, 3.519628, 1e-6);
  EXPECT_TRUE(ride.is_comfortable());
}

TEST(JerkMeter, GivesTheSlopeOfARampInStepsOfAnyFractionOfItsWindow) {
  for (const double step : {0.1, 0.05, 0.01}) {
    JerkMeter meter(0, 0.1);
    double largest = 0;
    for (int k = 0; k < 50; ++k) largest = std::max(largest, meter.hold(k * step, 3 * (k + 1) * step));
    EXPECT_NEAR(largest, 3, 1e-9) << step;
  }
}

TEST(Comfort, EachOfTheSevenBoundsCounts) {
  const Comfort bounds{2.40, 4.05, 4.89, 0.95, 1.93, 4.13, 8.37};
  EXPECT_THAT(bounds.excesses(), testing::IsEmpty());
  for (const auto figure : {&Comfort::acceleration, &Comfort::braking, &Comfort::lateral_acceleration,
                            &Comfort::yaw_rate, &Comfort::yaw_acceleration, &Comfort::jerk, &Comfort::jerk_magnitude}) {
    Comfort beyond = bounds;
    beyond.*figure += 0.005;
    EXPECT_EQ(beyond.excesses().size(), 1);
  }
}

}  // namespace
}  // namespace riskway
