#include <fmt/format.h>

#include "sim/analysis/log_queries.hpp"
#include "sim/render/window/window.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/view_options.hpp"

namespace riskway {
namespace {

void add_replay_options(CLI::App& command, ViewArguments& arguments) {
  add_view_options(command, arguments, "Start paused at this time");
}

ExitStatus view_command(const ViewArguments& arguments) {
  RunLog log(arguments.folder);
  render::View view = view_of(arguments, log);
  view.time = checked_time(log, "--time", arguments.time.value_or(0));
  if (const auto problem = render::display_problem()) {
    throw std::runtime_error(
        fmt::format("cannot open a window, as {}; riskway report and riskway render need none", *problem));
  }
  render::show_window(log, view, arguments.time.has_value());
  return ExitStatus::success;
}

}  // namespace

void add_view_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "view", "Replay a run in a window", add_replay_options, view_command, chosen);
}

}  // namespace riskway
