#pragma once

// The options that `view` and `render` share.

#include <optional>
#include <string>
#include <vector>

#include "sim/render/scene/view.hpp"
#include "tools/cli/command.hpp"

namespace riskway {

struct ViewArguments {
  std::string folder;
  std::optional<double> time;
  std::optional<double> ahead;
  bool pmf = false;
  std::vector<std::string> hide;
  std::string actor;
  bool whole = false;
  double zoom = 1;
  std::string size = "1280x720";
};

void add_view_options(CLI::App& command, ViewArguments& arguments, const std::string& time_help);

/// Its size, layers and zoom. Throws InputError.
render::View view_of(const ViewArguments& arguments);
/// Throws InputError for a value that does not suit the run.
render::View view_of(const ViewArguments& arguments, const RunLog& log);

/// Throws InputError, which names the option.
void check_range(std::string_view option, double value, double lowest, double highest);

}  // namespace riskway
