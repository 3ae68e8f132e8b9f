#include <gmock/gmock.h>

#include "sim/render/charts/text_table.hpp"
#include "sim/render/scene/painter.hpp"
#include "tests/support/runs.hpp"

namespace riskway::render {
namespace {

using RunFigures = test::StreetTest;

TEST_F(RunFigures, ComeAsPdfAndSvgAndReplaceOnlyTheirOwnFiles) {
  run_street();
  for (const std::string options :
       {"--strip 4 --out a.pdf", "--trail --out a.pdf", "--trail --from 1 --to 2 --out a.svg"})
    EXPECT_EQ(call("render run " + options).status, 0) << options;
  EXPECT_THAT(test::contents_of(folder / "a.pdf"),
              testing::AllOf(testing::StartsWith("%PDF"), testing::EndsWith("%%EOF\n")));
  folder.write("paper.pdf", "%PDF mine");
  EXPECT_EQ(call("render run --trail --out paper.pdf").status, 2);
  EXPECT_THAT(call("render run --strip 4 --out a.gif").error, testing::HasSubstr(".png, .svg or .pdf"));
}

TEST_F(RunFigures, ALightTrailShowsTheEgoAllAlongItsWay) {
  run_street();
  RunLog log(folder / "run");
  View view;
  view.time = log.end_time();
  Canvas canvas(view.width, view.height, layout_of(view).magnification, Canvas::Kind::raster, Theme::light);
  Painter(log).draw_trail(canvas, view, 0);
  const Image image = canvas.pixels();
  EXPECT_EQ(image.pixels.front(), 0xFFFFFFFFU);
  view.panel = whole_box(view);
  frame_whole_run(log, view);
  for (const double time : {0.0, 1.0, 2.0}) {
    const Point place =
        layout_of(view).magnification * camera_of(log, view).to_screen(log.state_at(time).ego.pose.position);
    const std::uint32_t pixel =
        image.pixels.at(static_cast<int>(place.y()) * image.width + static_cast<int>(place.x()));
    EXPECT_GT(pixel & 0xFFU, (pixel >> 16U & 0xFFU) + 30) << time;
  }
}

TEST(TextTable, KeepsTextAsTextInLatexAndMarkdown) {
  const TextTable table{1, {{"Name", "Change"}, {"[a]_b & 5% \\input{x}--$|\n*<i>", "-1"}}};
  EXPECT_THAT(
      table.latex(),
      testing::HasSubstr(
          R"({[}a]\_b \& 5\% \textbackslash{}input\{x\}-{}-\$\textbar{} {*}\textless{}i\textgreater{} & $-$1 \\)"));
  EXPECT_THAT(table.markdown(), testing::HasSubstr(R"(| \[a\]\_b \& 5% \\input{x}--\$\| \*\<i\> | -1 |)"));
}

}  // namespace
}  // namespace riskway::render
