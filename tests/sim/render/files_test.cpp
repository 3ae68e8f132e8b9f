#include <gif_lib.h>
#include <gmock/gmock.h>

#include "sim/render/scene/painter.hpp"
#include "tests/support/runs.hpp"

namespace riskway::render {
namespace {

using testing::HasSubstr;
using RenderCommand = test::StreetTest;

TEST_F(RenderCommand, WritesStillsThatFollowTheirOptions) {
  run_street();
  const auto still = [&](const std::string& options, const std::string& file = "a.png") {
    EXPECT_EQ(call("render run --size 540x300 --out " + file + " " + options).status, 0) << options;
    return test::contents_of(folder / file);
  };
  std::set<std::string> pictures{still("--time 1")};
  EXPECT_THAT(*pictures.begin(), testing::StartsWith("\x89PNG"));
  EXPECT_EQ(still("--time 1"), *pictures.begin());
  for (const char* options : {"--time 2", "--ahead 2", "--pmf", "--hide field", "--hide plan,trails", "--actor walker",
                              "--whole", "--zoom 2"}) {
    EXPECT_TRUE(pictures.insert(still(std::string("--time 1 ") + options)).second) << options;
  }
  EXPECT_THAT(still("", "a.SVG"), testing::AllOf(HasSubstr(R"(viewBox="0 0 540 300")"), HasSubstr("<path")));
}

TEST_F(RenderCommand, WritesAGifThatEndsOnThePaintersPicture) {
  run_street();
  ASSERT_EQ(call("render run --out a.gif --size 540x300 --from 1 --to 2 --fps 5").status, 0);
  const auto close = [](GifFileType* file) { DGifCloseFile(file, nullptr); };
  const std::unique_ptr<GifFileType, decltype(close)> gif(DGifOpenFileName((folder / "a.gif").c_str(), nullptr));
  ASSERT_TRUE(gif && DGifSlurp(gif.get()) == GIF_OK);
  ASSERT_EQ(gif->ImageCount, 6);
  std::vector<int> reds(540 * 300, -1000);
  for (int frame = 0; frame < gif->ImageCount; ++frame) {
    GraphicsControlBlock control{};
    DGifSavedExtensionToGCB(gif.get(), frame, &control);
    EXPECT_EQ(control.DelayTime, frame < 5 ? 20 : 100);
    for (std::size_t k = 0; k < reds.size(); ++k) {
      const int index = gif->SavedImages[frame].RasterBits[k];
      if (index != control.TransparentColor) reds[k] = gif->SColorMap->Colors[index].Red;
    }
  }
  RunLog log(folder / "run");
  View view;
  view.width = 540;
  view.height = 300;
  view.time = 2;
  const Image expected = Painter(log).image(view);
  int wrong = 0;
  for (std::size_t k = 0; k < reds.size(); ++k) {
    if (std::abs(reds[k] - static_cast<int>(expected.pixels[k] >> 16U & 0xFFU)) > 30) ++wrong;
  }
  EXPECT_LT(wrong, 50);
}

TEST_F(RenderCommand, AnMp4StatesItsColoursAndIsMadeInTmpdir) {
  if (shell("command -v ffprobe").empty()) GTEST_SKIP() << "ffmpeg is not installed";
  run_street();
  const std::string render = "'" RISKWAY_PROGRAM "' render run --out a.mp4 --size 160x90 --fps 1";
  EXPECT_EQ(shell(render + " > /dev/null; ffprobe -v error -show_entries "
                           "stream=color_range,color_space,color_transfer,color_primaries -of csv a.mp4"),
            "stream,tv,bt709,iec61966-2-1,bt709\n");
  EXPECT_THAT(shell("TMPDIR=/proc " + render + " 2>&1"), HasSubstr("cannot write /proc/riskway-video"));
}

TEST_F(RenderCommand, WritesAnMp4ThroughFfmpeg) {
  if (!test::is_installed("ffprobe")) GTEST_SKIP() << "ffmpeg is not installed";
  run_street();
  for (int time = 0; time < 2; ++time) ASSERT_EQ(call("render run --out a.mp4 --size 540x300 --fps 4").status, 0);
  EXPECT_EQ(shell("ffprobe -v error -count_frames -show_entries stream=codec_name,width,nb_read_frames -of csv a.mp4"),
            "stream,h264,540,13\n");
}

TEST_F(RenderCommand, RefusesBadInputAndKeepsTheUsersFiles) {
  run_street();
  folder.write("mine.png", "\x89PNG of my own");
  for (const auto& [options, cause] :
       std::vector<std::pair<std::string, std::string>>{{"run --out mine.png", "would be lost"},
                                                        {"run --out a.jpg", "should end in"},
                                                        {"absent --out a.png", "no such file"},
                                                        {"run --out a.png --time 4", "from 0 to 3.0 s"},
                                                        {"run --out a.png --time nan", "outside the run"},
                                                        {"run --out a.png --to 1", "a still takes --time"},
                                                        {"run --out a.gif --from 2 --to 1", "before --from"},
                                                        {"run --out a.png --ahead 9", "from 0 to 4"},
                                                        {"run --out a.png --size 10", "1280x720"},
                                                        {"run --out a.png --zoom 0", "--zoom"},
                                                        {"run --out a.png --hide trail", "did you mean 'trails'"},
                                                        {"run --out a.png --actor walkr", "did you mean 'walker'"}}) {
    const test::ProgramResult result = call("render " + options);
    EXPECT_EQ(result.status, 2) << options;
    EXPECT_THAT(result.error, HasSubstr(cause));
  }
  EXPECT_THAT(shell("PATH=/absent '" RISKWAY_PROGRAM "' render run --out a.mp4; echo status $?"),
              testing::AllOf(HasSubstr("needs ffmpeg"), HasSubstr("status 2")));
  EXPECT_EQ(shell("ls"), "mine.png\nrun\ns.toml\n");
  EXPECT_EQ(test::contents_of(folder / "mine.png"), "\x89PNG of my own");
}

TEST_F(RenderCommand, DrawsAKilledRunWithANote) {
  run_street();
  for (const int cycle : {12, 0}) {
    cut_log_in_cycle(cycle);
    const test::ProgramResult result = call("render run --out a.png");
    EXPECT_EQ(result.status, 0);
    EXPECT_THAT(result.error, HasSubstr(cycle == 0 ? "last whole cycle, at 0.0 s" : "last whole cycle, at 1.1 s"));
  }
}

}  // namespace
}  // namespace riskway::render
