#include <gmock/gmock.h>

#include "tests/support/gate.hpp"

namespace riskway {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class ProgramStreams : public test::Gate {};

TEST_F(ProgramStreams, CanBeOpenedByName) {
  folder.write("named.sh", "echo hello > /dev/stderr; sh const.sh < /dev/stdin > /dev/stdout");
  const test::ProgramResult result = shell("riskway run wait.toml --planner-command 'sh named.sh'");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.error, "hello\n");
}

TEST_F(ProgramStreams, AFloodOfErrorOutputIsKeptOnlyInPart) {
  folder.write("loud.sh", "{ echo first; yes | head -c 20000000; echo last; } >&2; sh const.sh");
  const std::string options = " wait.toml --planner-command 'sh loud.sh'";
  const test::ProgramResult result = shell("riskway test" + options);
  EXPECT_EQ(result.status, 0);
  ASSERT_LT(result.out.size(), 200'000);
  EXPECT_THAT(result.out, AllOf(HasSubstr("first"), HasSubstr("bytes are left out"), HasSubstr("last")));
  // No file takes it either.
  EXPECT_EQ(shell("ulimit -f 4000; riskway sweep --runs 1 --out c" + options).status, 0);
}

TEST_F(ProgramStreams, ASuspensionIsNoHang) {
  // It stops its run, and the sweep if there is one, for longer than either may take.
  folder.write("pause.sh", R"sh(stopped="$PPID $(cat sweep.pid)"
sleep 0.1; kill -STOP $stopped; sleep 2.5; kill -CONT $stopped; sleep 0.1; sh const.sh)sh");
  const std::string options = " wait.toml --set duration=0.1 --planner-command \"sh pause.sh\" --program-timeout 2";
  EXPECT_EQ(shell("touch sweep.pid; riskway run" + options).status, 0);
  const std::string sweep = "riskway sweep --runs 1 --out c --timeout 2" + options;
  EXPECT_EQ(shell("sh -c 'echo $$ > sweep.pid; exec " + sweep + "'").status, 0);
}

}  // namespace
}  // namespace riskway
