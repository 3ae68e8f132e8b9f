#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>

namespace riskway::test {

/// For tests against results from SciPy and CasADi. They are skipped where those are not at hand.
class ReferenceTest : public testing::Test {
 protected:
  void SetUp() override {
    const char* shared = std::getenv("RISKWAY_SHARED");
    if (shared == nullptr) GTEST_SKIP() << "RISKWAY_SHARED does not name the folder with the reference results";
    folder = std::filesystem::path(shared) / "reference";
  }

  std::filesystem::path folder;
};

}  // namespace riskway::test
