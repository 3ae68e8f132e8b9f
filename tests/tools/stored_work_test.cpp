#include <gmock/gmock.h>

#include "tests/support/gate.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;
using testing::Not;

class StoredWork : public test::Gate {
 protected:
  /// gated.sh is a planner that makes the file `started`, and then waits for the file `go`.
  StoredWork() { folder.write("gated.sh", "touch started; until [ -e go ]; do sleep 0.02; done; exec sh const.sh"); }

  /// Runs `first` up to that wait, then `second`, and then lets the first go on. The status is the second's.
  // NOLINTNEXTLINE(modernize-use-nodiscard)
  test::ProgramResult while_running(const std::string& first, const std::string& second) const {
    return shell(first +
                 " --planner-command 'sh gated.sh' & until [ -e started ] || ! kill -0 $!; do sleep 0.02; done; " +
                 second + "; status=$?; touch go; wait; exit $status");
  }
};

TEST_F(StoredWork, ACampaignNoticesAChangedScriptOrDataFile) {
  folder.write("pmf.csv", "x,y,p\n0,0,1\n1,1,1\n");
  const std::string sweep =
      "riskway sweep wait.toml --runs 2 --out c --set actor.parked.occupancy.file=pmf.csv "
      "--planner-command 'sh -c \"sh const.sh 0 0\"'";
  ASSERT_EQ(shell(sweep).status, 0);
  for (const std::string file : {"const.sh", "pmf.csv"}) {
    const std::string original = test::contents_of(folder / file);
    folder.write(file, original + "\n");
    const test::ProgramResult changed = shell(sweep);
    EXPECT_EQ(changed.status, 2);
    EXPECT_THAT(changed.error, HasSubstr(file + " has changed"));
    folder.write(file, original);
    EXPECT_EQ(shell(sweep).status, 0);
  }
}

TEST_F(StoredWork, AnArgumentThatMayBeALogOnlyWarnsWhenItChanges) {
  folder.write("my.log", "");
  folder.write("logging.sh", "echo run >> my.log; exec sh const.sh");
  const test::ProgramResult result =
      shell("riskway sweep wait.toml --runs 3 --out c --planner-command 'sh logging.sh --log=my.log'");
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.error, HasSubstr("my.log has changed since the campaign began; if your program reads it"));
}

TEST_F(StoredWork, AScriptThatChangesDuringASweepEndsIt) {
  const test::ProgramResult result =
      while_running("riskway sweep wait.toml --runs 3 --jobs 1 --out c", "echo >> gated.sh");
  EXPECT_THAT(result.error, HasSubstr("gated.sh has changed since the campaign began"));
  EXPECT_EQ(test::contents_of(folder / "c/chunks/000000.jsonl"), "");
}

TEST_F(StoredWork, AMistypedCommandLeavesTheFolderFreeButResultsStay) {
  const std::string sweep = "riskway sweep wait.toml --runs 2 --out c --planner-command ";
  EXPECT_EQ(shell(sweep + "'shh const.sh'").status, 2);
  EXPECT_FALSE(exists(folder / "c"));
  EXPECT_THAT(shell(sweep + "'sh cnost.sh'").error, HasSubstr("has no result"));
  folder.write("c/chunks/notes.txt", "mine");
  EXPECT_THAT(shell(sweep + "'sh const.sh'").error, HasSubstr("is now in c/failed-1"));
  EXPECT_EQ(test::contents_of(folder / "c/failed-1/chunks/notes.txt"), "mine");
  EXPECT_EQ(shell(sweep + "'sh const.sh'").status, 0);
  const std::string results = test::contents_of(folder / "c/results.csv");
  EXPECT_THAT(results, Not(HasSubstr("crashed")));
  EXPECT_EQ(shell(sweep + "'sh cnost.sh'").status, 2);
  EXPECT_EQ(test::contents_of(folder / "c/results.csv"), results);
}

TEST_F(StoredWork, ACampaignOfAnEarlierVersionGetsNoNewRows) {
  copy(test::project_file("tests/samples/format-1"), folder / "old", std::filesystem::copy_options::recursive);
  const test::ProgramResult result = shell(
      "cd old; : > campaign/chunks/000000.jsonl; riskway sweep scenario.toml --runs 2 --out campaign; "
      "riskway sweep-task campaign 0");
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.error, HasSubstr("it is from version 0.1.0"));
  EXPECT_EQ(test::contents_of(folder / "old/campaign/chunks/000000.jsonl"), "");
}

TEST_F(StoredWork, ARunsFolderIsRefusedToASecondCommand) {
  const test::ProgramResult second = while_running("riskway run wait.toml --out o", "riskway run park.toml --out o");
  EXPECT_EQ(second.status, 2);
  EXPECT_THAT(second.error, HasSubstr("another riskway command is writing to o"));
  EXPECT_EQ(nlohmann::json::parse(test::contents_of(folder / "o/summary.json"))["scenario"], "wait");
  EXPECT_EQ(shell("riskway report o").status, 0);
}

TEST_F(StoredWork, TwoCommandsThatUpdateOneBaselineKeepBothRecords) {
  while_running("riskway test wait.toml --out one --baseline b.json --update",
                "riskway test park.toml --set duration=0.1 --out two --baseline b.json --update");
  EXPECT_EQ(nlohmann::json::parse(test::contents_of(folder / "b.json"))["cases"].size(), 2);
}

TEST_F(StoredWork, CollectingAndTestingWaitForWhoeverHasTheFolder) {
  for (const std::string command :
       {"sweep wait.toml --runs 1 --set duration=0.1", "test wait.toml --set duration=0.1"}) {
    const test::ProgramResult result = shell("rm -rf c; mkdir c; exec 9< c; flock 9; riskway " + command +
                                             " --out c 9<&- > /dev/null & sleep 1; ls c; exec 9<&-; wait $!");
    EXPECT_EQ(result.out, "") << command;
    EXPECT_EQ(result.status, 0) << command;
  }
}

TEST_F(StoredWork, AUsersSolutionOrRecordingIsNeverReplaced) {
  const std::string street =
      "riskway run '" + test::project_file("tests/samples/inputs/street.xml").string() + "' --set duration=0.2 --out o";
  const std::string mine = "<?xml version=\"1.0\"?>\n<CommonRoadSolution benchmark_id=\"KS2:SM1:mine:2020a\"/>";
  for (const std::string& earlier : {std::string("riskway run wait.toml --out o"), street}) {
    shell("rm -rf o; " + earlier);
    folder.write("o/solution.xml", mine);
    EXPECT_EQ(shell(street).status, 2);
    EXPECT_EQ(test::contents_of(folder / "o/solution.xml"), mine);
  }
  // Our own goes with its run.
  EXPECT_EQ(shell("rm -r o; " + street + "; " + street).status, 1);
  EXPECT_EQ(shell("mkdir kept; cp o/solution.xml kept; riskway run wait.toml --out kept; cmp */solution.xml").status,
            0);
  shell("riskway run wait.toml --out o");
  EXPECT_FALSE(exists(folder / "o/solution.xml"));

  EXPECT_EQ(shell("mkdir data; cp o/tracks.csv data; riskway run park.toml --out data").status, 2);
  EXPECT_EQ(test::contents_of(folder / "data/tracks.csv"), test::contents_of(folder / "o/tracks.csv"));
}

TEST_F(StoredWork, TheLimitOnFileSizeGivesAMessage) {
  const test::ProgramResult result = shell("ulimit -f 16; riskway run park.toml");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.error, HasSubstr("File too large"));
}

}  // namespace
}  // namespace riskway
