#include <gmock/gmock.h>

#include "tests/support/gate.hpp"

namespace riskway {
namespace {

using testing::HasSubstr;

class UsersFiles : public test::Gate {
 protected:
  /// The command may be repeated, but not once a line has been added to its file.
  void expect_an_edit_to_survive(const std::string& command, const std::string& file) {
    for (int turn = 0; turn < 2; ++turn) ASSERT_LE(shell(command).status, 1) << command;
    shell("echo '# mine' >> " + file);
    EXPECT_THAT(shell(command).error, HasSubstr(file + " is not as riskway wrote it"));
    EXPECT_THAT(test::contents_of(folder / file), testing::EndsWith("# mine\n"));
  }

  /// Twelve people who walk side by side, each at a speed of its own.
  void write_recording(const std::string& file, double offset = 0) {
    std::string rows;
    for (int frame = 0; frame < 40; ++frame) {
      for (int id = 0; id < 12; ++id) {
        rows += std::to_string(10 * frame) + ' ' + std::to_string(id) + ' ' +
                std::to_string((0.3 + 0.02 * id) * frame) + ' ' +
                std::to_string(id + offset + 0.1 * std::sin(frame * id)) + '\n';
      }
    }
    folder.write(file, rows);
  }
};

TEST_F(UsersFiles, NoCommandReplacesAnEdit) {
  write_recording("plaza.txt");
  expect_an_edit_to_survive("riskway episodes plaza.txt --crossings 1 --out e", "e/plaza-crossing-1.toml");
  expect_an_edit_to_survive("riskway calibrate fit plaza.txt --every 5 --out f", "f/prediction.toml");
  shell("riskway sweep wait.toml --runs 1 --vary ego.speed=9,10 --out c");
  expect_an_edit_to_survive("riskway compare c --out t", "t/table.tex");
  folder.write("random.toml", "format = 1\nextends = 'wait.toml'\nparameters.u = { default = 0, uniform = [0, 1] }");
  expect_an_edit_to_survive("riskway falsify random.toml --runs 2 --set expect.time=0 --out found.toml", "found.toml");
}

TEST_F(UsersFiles, EpisodesOfAnotherRecordingOfTheSameNameStay) {
  shell("mkdir a b");
  write_recording("a/plaza.txt");
  write_recording("b/plaza.txt", 50);
  shell("riskway episodes a/plaza.txt --crossings 1 --out e");
  EXPECT_THAT(shell("riskway episodes b/plaza.txt --crossings 1 --out e").error, HasSubstr("made from another file"));
  EXPECT_EQ(shell("riskway episodes a/plaza.txt --crossings 1 --seed 2 --out e").status, 0);
}

TEST_F(UsersFiles, AGrowingSweepLeavesANoteInARunsFolder) {
  shell("riskway sweep wait.toml --runs 1 --out c; mkdir -p c/runs/1; echo mine > c/runs/1/note.txt");
  EXPECT_EQ(shell("riskway sweep wait.toml --runs 3 --out c").status, 0);
  EXPECT_EQ(shell("find c/runs -mindepth 1").out, "c/runs/1\nc/runs/1/note.txt\n");
}

TEST_F(UsersFiles, AnIdIsReadInTheEncodingThatIsDeclaredAndRefusedInAnUnknownOne) {
  folder.write("tracks.csv", "t,id,type,x,y\n0,J\xFCrgen,car,0,9\n2,J\xFCrgen,car,9,9\n");
  folder.write("s.toml", test::open_plane() + "[recording]\nfile = 'tracks.csv'\nformat = 'csv'\n");
  EXPECT_THAT(shell("riskway run s.toml").error, testing::ContainsRegex("tracks.csv:2: .*save the file as UTF-8"));

  const std::string sample = test::contents_of(test::project_file("tests/samples/inputs/street.xml"));
  const auto run = [&](const std::string& encoding) {
    std::string text = sample;
    text.replace(text.find("UTF-8"), 5, encoding);
    const std::size_t id = text.find("<dynamicObstacle id=\"") + 21;
    folder.write("s.xml", text.replace(id, text.find('"', id) - id, "\xFC\x80"));
    return shell("riskway run s.xml --out r --report");
  };
  EXPECT_THAT(run("UTF-8").error, HasSubstr("save the file as UTF-8"));
  EXPECT_THAT(run("klingon").error, HasSubstr("the encoding 'klingon'"));
  EXPECT_EQ(run("Windows-1252").status, 0);
  EXPECT_THAT(test::contents_of(folder / "r/tracks.csv"), HasSubstr(",ü€,"));
}

}  // namespace
}  // namespace riskway
