#include <gmock/gmock.h>

#include "tests/support/gate.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

/// Stand-ins for what a cluster without accounting cannot show. sbatch notes each array in `arrays`, refuses one of
/// more than $MOST tasks, and does the others at once.
class SlurmLimits : public test::Gate {
 protected:
  SlurmLimits() {
    folder.write("scontrol", "#!/bin/sh\necho 'MaxArraySize = 1001'; echo \"SchedulerParameters = $SCHEDULER\"");
    folder.write("squeue", "#!/bin/sh\n");
    folder.write("sbatch", R"(#!/bin/sh
while [ "${1#--}" != "$1" ]; do case $1 in --array=*) echo "${1#*=}" >> arrays ;; esac; shift; done
if [ $(($# - 1)) -gt "${MOST:-99}" ]; then echo 'sbatch: error: AssocMaxSubmitJobLimit' >&2; exit 1; fi
echo 7
for k in $(seq 0 $(($# - 2))); do SLURM_ARRAY_TASK_ID=$k sh "$@"; done)");
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard)
  test::ProgramResult sweep(const std::string& variables, const std::string& options = "") const {
    return shell("chmod +x scontrol squeue sbatch; " + variables +
                 " PATH=$PWD:$PATH riskway sweep wait.toml --runs 5 "
                 "--chunk 1 --set duration=0.1 --out c --slurm " +
                 options);
  }
};

TEST_F(SlurmLimits, ArraysKeepToTheSchedulersLimitAndAreThrottled) {
  EXPECT_EQ(sweep("SCHEDULER=bf_continue,max_array_tasks=3,sched_interval=1", "--throttle 2").status, 0);
  EXPECT_EQ(test::contents_of(folder / "arrays"), "0-2%2\n0-1%2\n");
}

TEST_F(SlurmLimits, ArraysShrinkToTheLimitOnSubmittedJobs) {
  EXPECT_EQ(sweep("MOST=2").status, 0);
  EXPECT_EQ(test::contents_of(folder / "arrays"), "0-4\n0-1\n0-1\n0-0\n");
}

TEST_F(SlurmLimits, AFullQueueIsAnError) {
  const test::ProgramResult result = sweep("MOST=0");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.error, HasSubstr("AssocMaxSubmitJobLimit"));
}

}  // namespace
}  // namespace riskway
