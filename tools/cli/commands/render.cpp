#include <fmt/format.h>

#include "sim/render/export/picture_file.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"
#include "tools/cli/run_report.hpp"
#include "tools/cli/view_options.hpp"

namespace riskway {
namespace {

struct RenderArguments {
  ViewArguments view;
  std::string out;
  std::optional<double> from;
  std::optional<double> to;
  std::optional<int> fps;
  double speed = 1;
  int strip = 0;
  bool trail = false;
  std::string theme = "auto";
};

void add_render_options(CLI::App& command, RenderArguments& arguments) {
  command.add_option("--out", arguments.out, "A .png, .svg, .pdf, .gif or .mp4; the last needs ffmpeg")
      ->type_name("FILE")
      ->required();
  add_view_options(command, arguments.view, "Of a still (default: that of a collision, or of the highest risk cost)");
  command.add_option("--from", arguments.from, "Where an animation, a strip or a trail starts (default: 0)")
      ->type_name("T");
  command.add_option("--to", arguments.to, "Where it ends (default: with the run)")->type_name("T");
  command.add_option("--fps", arguments.fps, "Frames a second (default: 10 in a GIF, 30 in an MP4)")->type_name("N");
  command.add_option("--speed", arguments.speed, "Times real time")->type_name("FACTOR")->capture_default_str();
  CLI::Option* strip = add_number(command, "--strip", arguments.strip, 2, 24, "Draw this many moments side by side");
  command.add_flag("--trail", arguments.trail, "Draw everyone's way in one scene")->excludes(strip);
  add_choice(command, "--theme", arguments.theme, "auto is light for a strip, a trail or a PDF",
             {"auto", "dark", "light"});
}

ExitStatus render_command(const RenderArguments& arguments) {
  RunLog log(arguments.view.folder);
  check_range("--speed", arguments.speed, 0.01, 100);
  if (arguments.fps) check_range("--fps", *arguments.fps, 1, 50);
  const bool is_figure = arguments.strip > 0 || arguments.trail;
  ViewArguments given = arguments.view;
  given.whole = given.whole && !is_figure;  // a figure frames its own panels
  render::View view = view_of(given, log);
  const bool is_for_print = is_figure || lower_case(arguments.out).ends_with(".pdf");
  if (arguments.theme == "light" || (arguments.theme == "auto" && is_for_print)) view.theme = render::Theme::light;
  write_picture(log, view,
                {arguments.view.time, arguments.from, arguments.to, arguments.fps, arguments.speed, arguments.strip,
                 arguments.trail, arguments.view.whole},
                arguments.out);
  warn_if_unfinished(log);
  std::cout << fmt::format("Wrote {}\n", arguments.out);
  return ExitStatus::success;
}

}  // namespace

void add_render_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "render", "Draw a run as a picture or an animation", add_render_options, render_command, chosen);
}

}  // namespace riskway
