#include "tools/cli/view_options.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <set>

namespace riskway {
namespace {

void read_size(const std::string& text, render::View& view) {
  char rest = 0;
  // NOLINTNEXTLINE(bugprone-unchecked-string-to-number-conversion): five digits cannot overflow
  if (std::sscanf(text.c_str(), "%5d%*1[xX,]%5d%c", &view.width, &view.height, &rest) != 2) {
    throw InputError(
        fmt::format("--size should be a width and a height, as in 1280x720, but is {}", quoted_input(text)));
  }
  check_range("the width in --size", view.width, 160, 8192);
  check_range("the height in --size", view.height, 90, 8192);
}

void check_actor(const RunLog& log, const std::string& id) {
  std::set<std::string> ids;
  for (const Observation& state : log.states()) {
    for (const ObservedActor& actor : state.actors) ids.insert(actor.id);
  }
  if (ids.empty()) throw InputError("--actor: this run has no actors");
  if (!ids.contains(id)) throw InputError(unknown_name("actor", id, std::vector(ids.begin(), ids.end())));
}

}  // namespace

void check_range(std::string_view option, double value, double lowest, double highest) {
  if (value >= lowest && value <= highest) return;
  throw InputError(fmt::format("{} should be from {:g} to {:g}, but is {:g}", option, lowest, highest, value));
}

void add_view_options(CLI::App& command, ViewArguments& arguments, const std::string& time_help) {
  command.add_option("DIR", arguments.folder, "A run's folder")->required();
  command.add_option("--time", arguments.time, time_help)->type_name("T");
  command.add_option("--ahead", arguments.ahead, "Show the field this far into the horizon (default: all of it)")
      ->type_name("S");
  command.add_flag("--pmf", arguments.pmf, "Show the raw PMFs instead of the fitted maps");
  command
      .add_option("--hide", arguments.hide, "Any of field, plan, candidates, trails, labels, lanes, perceived, route")
      ->type_name("LAYER,...")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--actor", arguments.actor, "Mark this actor, with its share of the risk")->type_name("ID");
  command.add_flag("--whole", arguments.whole, "Show the ego's whole way instead of following it");
  command.add_option("--zoom", arguments.zoom, "Magnify the scene")->type_name("FACTOR")->capture_default_str();
  command.add_option("--size", arguments.size, "In pixels")->type_name("WxH")->capture_default_str();
}

render::View view_of(const ViewArguments& arguments) {
  render::View view;
  read_size(arguments.size, view);
  const std::vector<std::string> layers(render::layer_names.begin(), render::layer_names.end());
  for (const std::string& name : arguments.hide) {
    const auto layer = std::ranges::find(layers, lower_case(name));
    if (layer == layers.end()) throw InputError(unknown_name("layer", name, layers));
    view.hidden.set(layer - layers.begin());
  }
  check_range("--zoom", arguments.zoom, render::least_zoom, render::most_zoom);
  view.zoom = arguments.zoom;
  return view;
}

render::View view_of(const ViewArguments& arguments, const RunLog& log) {
  render::View view = view_of(arguments);
  if (arguments.ahead) check_range("--ahead", *arguments.ahead, 0, log.scenario.planner.horizon.duration);
  view.ahead = arguments.ahead;
  view.as_pmf = arguments.pmf;
  if (!arguments.actor.empty()) check_actor(log, arguments.actor);
  view.selected_actor = arguments.actor;
  if (!arguments.whole) return view;
  view.zoom = 1;
  frame_whole_run(log, view);
  view.zoom *= arguments.zoom;
  return view;
}

}  // namespace riskway
