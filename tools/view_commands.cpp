// The commands that show a run's folder: view, render and report.

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "sim/log/run_folder.hpp"
#include "sim/render/picture_file.hpp"
#include "sim/render/report.hpp"
#include "sim/render/window.hpp"
#include "tools/commands.hpp"

namespace riskway {
namespace {

void warn_if_unfinished(const render::RunLog& log) {
  if (log.ending) return;
  print_warnings(
      {fmt::format("the log has no end; it is shown up to its last whole cycle, at {:.1f} s", log.end_time())});
}

void check_range(std::string_view option, double value, double lowest, double highest) {
  if (value >= lowest && value <= highest) return;
  throw InputError(fmt::format("{} should be from {:g} to {:g}, but is {:g}", option, lowest, highest, value));
}

void read_size(const std::string& text, render::View& view) {
  char rest = 0;
  if (std::sscanf(text.c_str(), "%5d%*1[xX,]%5d%c", &view.width, &view.height, &rest) != 2) {
    throw InputError(
        fmt::format("--size should be a width and a height, as in 1280x720, but is {}", quoted_input(text)));
  }
  check_range("the width in --size", view.width, 160, 8192);
  check_range("the height in --size", view.height, 90, 8192);
}

void check_actor(const render::RunLog& log, const std::string& id) {
  std::set<std::string> ids;
  for (const Observation& state : log.states()) {
    for (const ObservedActor& actor : state.actors) ids.insert(actor.id);
  }
  if (ids.empty()) throw InputError("--actor: this run has no actors");
  if (!ids.contains(id)) throw InputError(unknown_name("actor", id, std::vector(ids.begin(), ids.end())));
}

render::View view_of(const ViewArguments& arguments, const render::RunLog& log) {
  render::View view;
  read_size(arguments.size, view);
  if (arguments.ahead) check_range("--ahead", *arguments.ahead, 0, log.scenario.planner.horizon.duration);
  view.ahead = arguments.ahead;
  view.as_pmf = arguments.pmf;
  const std::vector<std::string> layers(render::layer_names.begin(), render::layer_names.end());
  for (const std::string& name : arguments.hide) {
    const auto layer = std::ranges::find(layers, lower_case(name));
    if (layer == layers.end()) throw InputError(unknown_name("layer", name, layers));
    view.hidden.set(layer - layers.begin());
  }
  if (!arguments.actor.empty()) check_actor(log, arguments.actor);
  view.selected_actor = arguments.actor;
  if (arguments.whole) frame_whole_run(log, view);
  check_range("--zoom", arguments.zoom, render::least_zoom, render::most_zoom);
  view.zoom *= arguments.zoom;
  return view;
}

}  // namespace

ExitStatus view_command(const ViewArguments& arguments) {
  render::RunLog log(arguments.folder);
  render::View view = view_of(arguments, log);
  view.time = render::checked_time(log, "--time", arguments.time.value_or(0));
  if (const auto problem = render::display_problem()) {
    throw std::runtime_error(
        fmt::format("cannot open a window, as {}; riskway report and riskway render need none", *problem));
  }
  render::show_window(log, view, arguments.time.has_value());
  return ExitStatus::success;
}

ExitStatus render_command(const RenderArguments& arguments) {
  render::RunLog log(arguments.view.folder);
  check_range("--speed", arguments.speed, 0.01, 100);
  if (arguments.fps) check_range("--fps", *arguments.fps, 1, 50);
  write_picture(log, view_of(arguments.view, log),
                {arguments.view.time, arguments.from, arguments.to, arguments.fps, arguments.speed}, arguments.out);
  warn_if_unfinished(log);
  std::cout << fmt::format("Wrote {}\n", arguments.out);
  return ExitStatus::success;
}

std::string write_run_report(const std::string& folder) {
  render::RunLog log(folder);
  const std::filesystem::path file = std::filesystem::path(folder) / report_file;
  write_report(log, file);
  warn_if_unfinished(log);
  return std::filesystem::absolute(file).lexically_normal().string();
}

ExitStatus report_command(const std::string& folder) {
  std::cout << fmt::format("The report is {}\n", write_run_report(folder));
  return ExitStatus::success;
}

}  // namespace riskway
