#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/program.hpp"
#include "tests/support/scenarios.hpp"

namespace riskway::test {

/// A folder with park.toml, with wait.toml, which ends it early and expects that, and with the planner const.sh.
class Gate : public testing::Test {
 protected:
  Gate() {
    folder.write("park.toml", parked_car());
    folder.write("wait.toml", "format = 1\nextends = 'park.toml'\nduration = 1.5\nexpect.outcome = 'timeout'\n");
    folder.write("const.sh", constant_planner());
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard)
  ProgramResult shell(const std::string& script) const { return run_script(folder, script); }
  [[nodiscard]] nlohmann::json json_of(const std::string& script) const {
    return nlohmann::json::parse(shell(script + " --json").out);
  }

  TemporaryFolder folder;
};

}  // namespace riskway::test
