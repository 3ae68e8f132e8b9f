#include <utility>

#include <gmock/gmock.h>

#include "sim/render/scene/painter.hpp"
#include "tests/sim/render/screen.hpp"
#include "tests/support/runs.hpp"

namespace riskway::render {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class RealWindow : public test::StreetTest {
 protected:
  void SetUp() override {
    if (!test::is_installed("Xvfb") || !test::is_installed("xdotool"))
      GTEST_SKIP() << "Xvfb or xdotool is not installed";
    start_screen("");
  }

  void start_screen(const std::string& options) {
    screen.reset();
    std::filesystem::remove(folder / "display");
    screen = std::make_unique<test::Screen>(folder / "", options);
  }

  [[nodiscard]] test::Process start(const std::string& arguments, const std::string& environment = "") const {
    return {folder / "", "env -u CI DISPLAY=" + screen->name() + " " + environment + " '" RISKWAY_PROGRAM "' " +
                             arguments + " > out 2> error"};
  }

  void xdotool(const std::string& commands) const {
    EXPECT_EQ(shell("DISPLAY=" + screen->name() + " xdotool " + commands), "") << commands;
  }

  void focus() const { xdotool("windowfocus --sync " + std::to_string(screen->window())); }

  [[nodiscard]] std::string move_to(const Point& pixel) const {
    std::ostringstream words;
    words << "mousemove --window " << screen->window() << ' ' << std::lround(pixel.x()) << ' '
          << std::lround(pixel.y());
    return words.str();
  }

  [[nodiscard]] testing::AssertionResult title_gets(const std::string& part) const {
    if (test::eventually([&] { return screen->title().find(part) != std::string::npos; }))
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the title is: " << screen->title();
  }

  /// Whether the window, below its title bar, is what a file with this view would be.
  [[nodiscard]] bool shows(const Image& expected) const {
    const std::vector<std::uint32_t> pixels = screen->pixels();
    if (pixels.size() != expected.pixels.size()) return false;
    std::size_t different = 0;
    for (std::size_t k = 50 * expected.width; k < pixels.size(); ++k) {
      if (pixels[k] != (expected.pixels[k] & 0xFFFFFFU)) ++different;
    }
    return different < 20;
  }

  std::unique_ptr<test::Screen> screen;
};

TEST_F(RealWindow, AnswersKeysAndTheMouse) {
  run_street();
  RunLog log(folder / "run");
  View view;
  view.width = 1080;  // at which a pixel is one unit of the layout
  view.height = 540;
  view.time = 1;
  test::Process viewer = start("view run --time 1 --size 1080x540");
  ASSERT_TRUE(title_gets("A short street - 1.0 s, paused at 1x"));
  focus();
  Image expected = Painter(log).image(view);
  ASSERT_TRUE(test::eventually([&] { return shows(expected); }));
  const auto after = [&](const std::string& commands) {
    const Image last = std::exchange(expected, Painter(log).image(view));
    EXPECT_TRUE(shows(last) && !shows(expected)) << "nothing would change with: " << commands;
    xdotool(commands);
    return test::eventually([&] { return shows(expected); });
  };

  view.time = 1.2;
  ASSERT_TRUE(after("key Right Right"));
  view.time = 0.2;
  ASSERT_TRUE(after("key shift+Left"));
  const Box timeline = layout_of(view).timeline;
  view.time = 1.5;
  ASSERT_TRUE(
      after(move_to({100, timeline.centre().y()}) + " mousedown 1 " + move_to(timeline.centre()) + " mouseup 1"));
  view.ahead = 2;
  ASSERT_TRUE(after("key a"));
  view.ahead = 2.2;
  ASSERT_TRUE(after("key period"));
  view.as_pmf = true;
  ASSERT_TRUE(after("key p"));
  view.hidden.set(static_cast<std::size_t>(Layer::field));
  ASSERT_TRUE(after("key 1"));
  view.selected_actor = "parked";
  ASSERT_TRUE(after(move_to(camera_of(log, view).to_screen(Point(24, -0.8))) + " click 1"));
  EXPECT_TRUE(title_gets("showing parked"));
  view.zoom = 1.25;
  ASSERT_TRUE(after("click 4"));
  const Camera camera = camera_of(log, view);
  view.centre = camera.centre + Point(100, 40) / camera.scale;
  ASSERT_TRUE(after(move_to({500, 100}) + " mousedown 1 " + move_to({400, 140}) + " mouseup 1"));
  view.centre.reset();
  ASSERT_TRUE(after("key f"));
  frame_whole_run(log, view);
  ASSERT_TRUE(after("key w"));
  view.width = 900;
  ASSERT_TRUE(after("windowsize " + std::to_string(screen->window()) + " 900 540"));

  xdotool("key h");
  EXPECT_TRUE(test::eventually([&] { return !shows(expected); })) << "the help covers the scene";
  xdotool("key Escape");
  EXPECT_TRUE(test::eventually([&] { return shows(expected); }));
  xdotool("key Up space");
  EXPECT_TRUE(title_gets("3.0 s, playing at 2x"));
  xdotool("key Left Home");
  EXPECT_TRUE(title_gets("0.0 s, paused"));
  xdotool("key q");
  EXPECT_EQ(viewer.exit_status(), 0);
  EXPECT_EQ(test::contents_of(folder / "error").find("error"), std::string::npos);
}

TEST_F(RealWindow, FollowsALogThatIsStillBeingWritten) {
  run_street();
  const std::string records = test::contents_of(folder / "run/run.jsonl");
  cut_log_in_cycle(6);
  const test::Process viewer = start("view run --size 540x300");
  ASSERT_TRUE(title_gets("0.5 s"));
  focus();
  xdotool("key Up");
  EXPECT_TRUE(title_gets("at 2x")) << "it answers while it waits for the planner";
  std::ofstream(folder / "run/run.jsonl", std::ios::app)
      << records.substr(std::filesystem::file_size(folder / "run/run.jsonl"));
  EXPECT_TRUE(title_gets("3.0 s, playing"));
}

TEST_F(RealWindow, OfARunChangesNoResultEvenIfItsDisplayDies) {
  run_street();
  const std::string unwatched = test::contents_of(folder / "run/tracks.csv");
  for (const bool display_dies : {false, true}) {
    const std::string out = display_dies ? "lost" : "watched";
    test::Process run = start("run s.toml --out " + out);
    ASSERT_TRUE(title_gets("A short street"));
    focus();
    display_dies ? screen->stop() : xdotool("key space Right p q");
    EXPECT_EQ(run.exit_status(), 1);
    EXPECT_EQ(test::contents_of(folder / out / "tracks.csv"), unwatched);
  }
}

TEST_F(RealWindow, IsNotOpenedWhenHeadlessOrForJsonOrInCi) {
  // A run with a window would not end until that is closed.
  EXPECT_EQ(start("run s.toml --set duration=0.2 --headless").exit_status(), 1);
  EXPECT_EQ(start("run s.toml --set duration=0.2 --json").exit_status(), 1);
  EXPECT_EQ(start("run s.toml --set duration=0.2", "CI=true").exit_status(), 1);
}

TEST_F(RealWindow, IsDoneWithoutOnADisplayThatLacksOpenGl) {
  start_screen("-extension GLX");
  EXPECT_EQ(start("run s.toml --out run --set duration=0.2").exit_status(), 1);
  EXPECT_THAT(test::contents_of(folder / "error"), HasSubstr("has no working OpenGL"));
  EXPECT_EQ(start("view run").exit_status(), 3);
}

using NoWindow = test::StreetTest;

TEST_F(NoWindow, WithoutADisplayViewSaysSoAndRunGoesOn) {
  const std::string dead = "env -u CI DISPLAY=\"$PWD/no-socket\" '" RISKWAY_PROGRAM "' ";
  EXPECT_THAT(shell(dead + "run s.toml --out run --set duration=0.2; echo status $?"),
              AllOf(HasSubstr("going on without a window"), HasSubstr("2 cycles"), HasSubstr("status 1")));
  EXPECT_THAT(shell(dead + "view run; echo status $?"), AllOf(HasSubstr("does not answer"), HasSubstr("status 3")));
  const test::ProgramResult result = call("view run");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.error, AllOf(HasSubstr("there is no display"), HasSubstr("riskway report")));
}

}  // namespace
}  // namespace riskway::render
