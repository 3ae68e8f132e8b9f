#include "riskmap/math/cycle_cache.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "riskmap/math/rounding.hpp"

namespace riskway {
namespace {

TEST(CycleCache, StaysSmallAndKeepsWhatIsInUse) {
  CycleCache<1, int> cache;
  const int* in_use = &cache.insert({-1}, 7);
  for (int cycle = 0; cycle < 100; ++cycle) {
    cache.begin_cycle(10);
    EXPECT_EQ(cache.find({-1}), in_use);
    cache.insert({1.0 * cycle}, 0);
    EXPECT_LE(cache.size(), 11);
  }
  EXPECT_EQ(cache.find({0}), nullptr);
}

TEST(Rounding, KeepsTheLeadingBits) {
  EXPECT_EQ(rounded_to_bits(1.37, 2), 1.25);
  EXPECT_EQ(rounded_to_bits(-1.38, 2), -1.5);
  EXPECT_EQ(rounded_to_bits(1900, 2), 1792);
  EXPECT_EQ(rounded_to_bits(1950, 2), 2048);
  EXPECT_EQ(rounded_to_bits(HUGE_VAL, 2), HUGE_VAL);
}

}  // namespace
}  // namespace riskway
