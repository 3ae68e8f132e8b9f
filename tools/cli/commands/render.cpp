#include <fmt/format.h>

#include "planner/base/limits.hpp"
#include "sim/formats/read_scenario.hpp"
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
  std::vector<double> centre;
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
  command.get_option("DIR")->description("A run's folder; or a scenario or a map, to draw it before any run");
  command.add_option("--centre", arguments.centre, "The point in the middle of the picture")
      ->type_name("X,Y")
      ->delimiter(',')
      ->expected(2)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  add_choice(command, "--theme", arguments.theme, "auto is light for a strip, a trail or a PDF",
             {"auto", "dark", "light"});
}

void take_looks(const RenderArguments& arguments, bool is_figure, render::View& view) {
  const bool is_for_print = is_figure || lower_case(arguments.out).ends_with(".pdf");
  if (arguments.theme == "light" || (arguments.theme == "auto" && is_for_print)) view.theme = render::Theme::light;
  for (const double value : arguments.centre) check_range("--centre", value, -max_coordinate, max_coordinate);
  if (!arguments.centre.empty()) view.centre = {arguments.centre.front(), arguments.centre.back()};
}

void render_before_run(const RenderArguments& arguments) {
  const ViewArguments& given = arguments.view;
  if (given.time || given.ahead || given.pmf || !given.actor.empty() || arguments.from || arguments.to ||
      arguments.fps || arguments.strip > 0 || arguments.trail)
    throw InputError("options about times, fields and actors need a run's folder");
  render::View view = view_of(given);
  take_looks(arguments, false, view);
  const std::optional<Scenario> map = read_map_alone(given.folder);
  const Scenario scenario = map ? *map : read_scenario(given.folder);
  print_warnings(scenario.warnings);
  write_overview(scenario, !map, view, arguments.out);
}

void render_run(const RenderArguments& arguments) {
  RunLog log(arguments.view.folder);
  check_range("--speed", arguments.speed, 0.01, 100);
  if (arguments.fps) check_range("--fps", *arguments.fps, 1, 50);
  const bool is_figure = arguments.strip > 0 || arguments.trail;
  ViewArguments given = arguments.view;
  given.whole = given.whole && !is_figure;  // a figure frames its own panels
  render::View view = view_of(given, log);
  take_looks(arguments, is_figure, view);
  write_picture(log, view,
                {arguments.view.time, arguments.from, arguments.to, arguments.fps, arguments.speed, arguments.strip,
                 arguments.trail, arguments.view.whole},
                arguments.out);
  warn_if_unfinished(log);
}

ExitStatus render_command(const RenderArguments& arguments) {
  std::error_code ignored;
  const std::filesystem::path input = arguments.view.folder;
  (is_regular_file(input, ignored) && input.extension() != ".jsonl" ? render_before_run : render_run)(arguments);
  std::cout << fmt::format("Wrote {}\n", arguments.out);
  return ExitStatus::success;
}

}  // namespace

void add_render_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "render", "Draw a run as a picture or an animation, or a scenario or a map", add_render_options,
              render_command, chosen);
}

}  // namespace riskway
