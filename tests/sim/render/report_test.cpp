#include <gmock/gmock.h>

#include "tests/support/runs.hpp"

namespace riskway::render {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

/// Moves the slider as a user would, and prints what the page then shows.
constexpr std::string_view slider_script = R"(<script>
(async () => {
  const say = (what, value) => console.log(`seen ${what}: ${value};`);
  const text = id => document.getElementById(id).textContent;
  const [slider, picture] = ["slider", "picture"].map(id => document.getElementById(id));
  const cursor = () => document.querySelector(".cursor").getAttribute("transform");
  const [firstPicture, firstCursor] = [picture.src, cursor()];
  say("start", text("time"));
  slider.value = 11;
  slider.dispatchEvent(new Event("input"));
  await new Promise(resolve => { picture.onload = picture.onerror = resolve; });
  say("moved", `${text("time")}, ${text("cycle")}`);
  say("changed", `picture ${picture.src !== firstPicture}, cursor ${cursor() !== firstCursor}`);
  say("width", picture.naturalWidth);
  say("plots", [...document.querySelectorAll("figure")].filter(f => f.querySelector("path[d*=L]")).length);
  for (const id of ["name", "verdict", "events", "expectations"]) say(id, text(id));
  say("markup from names", document.querySelectorAll("i").length);
  document.getElementById("play").click();
  await new Promise(resolve => setTimeout(resolve, 3000));
  say("played to", text("time"));
})();
</script>)";

class Report : public test::StreetTest {
 protected:
  /// The console's lines when Chromium, with no network, loads a lone copy of the report with `script` added.
  std::string console_of(std::string_view script) {
    folder.write("page.html", test::contents_of(folder / "run/report.html").append(script));
    return shell(
        "HOME=$PWD timeout 120 chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage "
        "--user-data-dir=profile --disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' "
        "--enable-logging=stderr --virtual-time-budget=10000 --dump-dom \"file://$PWD/page.html\" 2>&1 > /dev/null "
        "| grep CONSOLE");
  }

  static std::string lines_not_from_the_test(const std::string& console) {
    std::istringstream lines(console);
    std::string others;
    for (std::string line; std::getline(lines, line);) others += line.find("\"seen ") == std::string::npos ? line : "";
    return others;
  }
};

TEST_F(Report, PlaysInChromiumWithoutAConsoleErrorAndKeepsNamesAsText) {
  if (!test::is_installed("chromium")) GTEST_SKIP() << "chromium is not installed";
  replace_in("s.toml", "A short street", "</script><i>RUN_DATA & Straße");
  replace_in("s.toml", "\"parked\"", "\"<i>parked\"");
  run_street("--report --set actor.walker.position=[17,-3]");
  const std::string console = console_of("<script>seek(0)</script>" + std::string(slider_script));
  EXPECT_EQ(lines_not_from_the_test(console), "");
  for (const char* seen :
       {"start: 0.00 s;", "moved: 1.10 s, Plans tried at 1.10 s;", "changed: picture true, cursor true;",
        "width: 1200;", "plots: 8;", "name: </script><i>RUN_DATA & Straße;", "verdict: Failed: timeout at 3.00 s",
        "eventhurry", "max_speedbelow 1", "does not hold", "markup from names: 0;", "played to: 3.00 s;"}) {
    EXPECT_THAT(console, HasSubstr(seen));
  }
}

TEST_F(Report, OpensJustBeforeACollisionAndPlotsAProgramsInfo) {
  if (!test::is_installed("chromium")) GTEST_SKIP() << "chromium is not installed";
  folder.write("p.sh", R"(read -r l; echo '{"protocol": 1}'
while read -r l; do echo '{"controls": [[0, 0]], "info": {"<i>gap": {"left": 2}, "mode": "</script><i>"}}'; done)");
  run_street("--report --planner-command 'sh p.sh'");
  const std::string console = console_of(R"(<script>console.log(`seen ${byId("time").textContent}; ` +
    `${document.querySelector("figure:last-child h2").textContent}; ${document.querySelectorAll("i").length}`)</script>)");
  // The two cars are 24 m apart and 4.5 m long, so they meet after 2.44 s.
  EXPECT_THAT(console, HasSubstr("seen 1.90 s; info: <i>gap.left; 0"));
  EXPECT_EQ(lines_not_from_the_test(console), "");
  EXPECT_THAT(call("explain run --planner-command 'sh p.sh'").out, HasSubstr("cycle 24 at 2.40 s"));
}

TEST_F(Report, OfAKilledRunSaysSoAndListsFallbacksAndChromiumWouldTellOfAnError) {
  if (!test::is_installed("chromium")) GTEST_SKIP() << "chromium is not installed";
  run_street();
  cut_log_in_cycle(15);
  replace_in("run/run.jsonl", R"("index":3,)", R"("index":3,"fallback":"no way out",)");
  ASSERT_EQ(call("report run").status, 0);
  const std::string console = console_of(std::string(slider_script) + "<script>planted();</script>");
  EXPECT_THAT(console, AllOf(HasSubstr("last whole cycle, at 1.40 s"), HasSubstr("0.30 sfallbackno way out"),
                             HasSubstr("not judged")));
  EXPECT_THAT(lines_not_from_the_test(console), HasSubstr("planted is not defined"));
}

TEST_F(Report, GoesWithItsRunButAFileOfTheUsersStays) {
  EXPECT_THAT(call("run s.toml --out run --set duration=0.2 --report").out, HasSubstr("/run/report.html"));
  EXPECT_TRUE(std::filesystem::exists(folder / "run/report.html"));
  run_street("--set duration=0.2");
  EXPECT_FALSE(std::filesystem::exists(folder / "run/report.html"));

  folder.write("run/report.html", "<!DOCTYPE html>\nmy notes");
  run_street("--set duration=0.2");
  EXPECT_EQ(call("report run").status, 2);
  EXPECT_THAT(test::contents_of(folder / "run/report.html"), HasSubstr("my notes"));
}

TEST_F(Report, IsKeptForEachFailureOfASuite) {
  folder.write("fine.toml", test::short_street());
  replace_in("fine.toml", "below = 1 ", "below = 99 ");
  const test::ProgramResult result = call("test s.toml fine.toml --set duration=0.3 --reports --out runs");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, AllOf(HasSubstr("runs/s/report.html"), Not(HasSubstr("runs/fine/report.html"))));
  EXPECT_EQ(shell("ls runs/*/report.html"), "runs/s/report.html\n");
}

}  // namespace
}  // namespace riskway::render
